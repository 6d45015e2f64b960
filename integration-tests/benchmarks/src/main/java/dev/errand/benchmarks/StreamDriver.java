package dev.errand.benchmarks;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.lettuce.core.Consumer;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisFuture;
import io.lettuce.core.StreamMessage;
import io.lettuce.core.XGroupCreateArgs;
import io.lettuce.core.XReadArgs;
import io.lettuce.core.XReadArgs.StreamOffset;
import io.lettuce.core.api.StatefulRedisConnection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * A Redis stream with nothing on top: pipelined XADD, and a consumer group that reads and
 * acknowledges a batch at a time. It keeps no state and no results.
 */
final class StreamDriver implements Driver {
  private static final String KEY = "bare";
  private static final String FIELD = "payload";
  private static final ObjectMapper JSON = new ObjectMapper();

  private final RedisClient client;
  private final StatefulRedisConnection<String, String> connection;
  private StartRecorder recorder = new StartRecorder(0);

  StreamDriver(String url) {
    client = RedisClient.create(url);
    connection = client.connect();
    connection
        .sync()
        .xgroupCreate(StreamOffset.from(KEY, "0"), KEY, XGroupCreateArgs.Builder.mkstream());
  }

  @Override
  public long submit(int runs) throws Exception {
    connection.setAutoFlushCommands(false);
    long start = System.nanoTime();
    for (List<Payload> batch : Payload.batches(runs)) {
      List<RedisFuture<String>> replies = new ArrayList<>();
      for (Payload payload : batch) {
        replies.add(connection.async().xadd(KEY, FIELD, JSON.writeValueAsString(payload)));
      }
      connection.flushCommands();
      for (RedisFuture<String> reply : replies) {
        reply.get(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
      }
    }
    connection.setAutoFlushCommands(true);
    return System.nanoTime() - start;
  }

  @Override
  @SuppressWarnings("unchecked") // Lettuce takes its offsets as generic varargs.
  public long drain(int runs) throws IOException {
    recorder = new StartRecorder(runs);
    long start = System.nanoTime();
    for (int left = runs; left > 0; left -= BATCH) {
      List<StreamMessage<String, String>> messages =
          connection
              .sync()
              .xreadgroup(
                  Consumer.from(KEY, KEY),
                  XReadArgs.Builder.count(BATCH),
                  StreamOffset.lastConsumed(KEY));
      for (StreamMessage<String, String> message : messages) {
        recorder.record(JSON.readValue(message.getBody().get(FIELD), Payload.class).number());
      }
      String[] ids = messages.stream().map(StreamMessage::getId).toArray(String[]::new);
      connection.sync().xack(KEY, KEY, ids);
    }
    return System.nanoTime() - start;
  }

  @Override
  public void verify(int runs) {
    recorder.verify(runs);
  }

  @Override
  public void close() {
    connection.close();
    client.shutdown();
  }
}
