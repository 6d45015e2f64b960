package dev.errand.redis.internal;

import dev.errand.RunState;
import dev.errand.admin.QueueInfo;
import dev.errand.spi.QueueStore;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;

/** Counts and controls queues. */
final class RedisQueues implements QueueStore {
  private final Namespace namespace;

  RedisQueues(Namespace namespace) {
    this.namespace = namespace;
  }

  @Override
  public Set<String> names() {
    return Set.copyOf(namespace.run("queue-info", RequestWriter.of(0)).rest(Reply::text));
  }

  @Override
  public QueueInfo info(String queue) {
    Reply reply = namespace.run("queue-info", RequestWriter.of(1).text(queue));
    return new QueueInfo(
        queue,
        reply.number(),
        reply.number(),
        reply.number(),
        reply.number(),
        reply.number() != 0,
        OptionalInt.of((int) reply.number()).stream().filter(length -> length > 0).findAny(),
        Optional.of(reply.number()).filter(millis -> millis > 0).map(Duration::ofMillis));
  }

  @Override
  public void set(String queue, Setting setting, long value) {
    namespace.change(
        "queue-set",
        namespace.namedRequest(3).text(queue).text(setting.name()).number(value),
        Reply::number);
  }

  @Override
  public List<String> runs(String queue, RunState state, int limit) {
    return namespace
        .run("queue-runs", RequestWriter.of(3).text(queue).number(Codes.of(state)).number(limit))
        .rest(Reply::text);
  }

  @Override
  public int discard(List<String> ids) {
    return namespace
        .change("queue-discard", namespace.namedRequest(1).texts(ids), Reply::number)
        .intValue();
  }
}
