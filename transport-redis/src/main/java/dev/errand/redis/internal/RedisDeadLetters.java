package dev.errand.redis.internal;

import dev.errand.spi.Change;
import dev.errand.spi.DeadLetterStore;
import java.util.List;

/** Keeps the failed runs. */
final class RedisDeadLetters implements DeadLetterStore {
  private final Namespace namespace;

  RedisDeadLetters(Namespace namespace) {
    this.namespace = namespace;
  }

  @Override
  public long count() {
    return page(Position.START, 0).number();
  }

  @Override
  public List<Position> list(Position after, int limit) {
    Reply reply = page(after, limit);
    reply.number();
    return reply.list().rest(RedisDeadLetters::position);
  }

  @Override
  public List<Change> replay(List<String> ids) {
    return change(ids, true);
  }

  @Override
  public List<Change> purge(List<String> ids) {
    return change(ids, false);
  }

  private Reply page(Position after, int limit) {
    return namespace.run(
        "dead-list", RequestWriter.of(3).number(after.endedAt()).text(after.id()).number(limit));
  }

  private List<Change> change(List<String> ids, boolean replay) {
    return namespace
        .change("dead-change", namespace.namedRequest(2).texts(ids).flag(replay), Reply::list)
        .rest(item -> Codes.change(item.number()));
  }

  private static Position position(Reply entry) {
    String id = entry.text();
    return new Position((long) Double.parseDouble(entry.text()), id);
  }
}
