package dev.errand.redis.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.errand.spi.EndingStore;
import java.util.List;

/** Notes which runs have ended. A batch's name is its time, a space, and its ids joined. */
final class RedisEndings implements EndingStore {
  private final Namespace namespace;

  RedisEndings(Namespace namespace) {
    this.namespace = namespace;
  }

  @Override
  public List<Batch> take(int runs, long period) {
    return namespace
        .run("endings-take", RequestWriter.of(2).number(runs).number(Math.max(1, period)))
        .rest(RedisEndings::batch);
  }

  @Override
  public void remove(List<Batch> batches) {
    namespace.run(
        "endings-remove", RequestWriter.of(1).texts(batches.stream().map(Batch::name).toList()));
  }

  private static Batch batch(Reply reply) {
    String name = reply.text();
    return new Batch(
        name, Reply.splitIds(name.substring(name.indexOf(' ') + 1).getBytes(US_ASCII)));
  }
}
