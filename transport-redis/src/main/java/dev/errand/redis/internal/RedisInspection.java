package dev.errand.redis.internal;

import dev.errand.admin.RunFilter;
import dev.errand.spi.Gate;
import dev.errand.spi.InspectionStore;
import dev.errand.spi.InspectionStore.ClosedGate;
import dev.errand.spi.InspectionStore.Position;
import dev.errand.spi.InspectionStore.Slice;
import dev.errand.spi.InspectionStore.Standing;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Answers operators' questions. */
final class RedisInspection implements InspectionStore {
  private final Namespace namespace;

  RedisInspection(Namespace namespace) {
    this.namespace = namespace;
  }

  @Override
  public Slice list(RunFilter filter, @Nullable Position after, int limit) {
    RequestWriter request = RequestWriter.of(after == null ? 4 : 7).list(filter.states().size());
    filter.states().forEach(state -> request.number(Codes.of(state)));
    request.text(filter.queue().orElse(null)).text(filter.task().orElse(null)).number(limit);
    if (after != null) {
      request.number(after.score()).text(after.id()).number(after.part());
    }
    Reply reply = namespace.run("run-list", request);
    return new Slice(
        ids(reply),
        reply.hasNext() ? new Position(reply.number(), reply.text(), (int) reply.number()) : null);
  }

  @Override
  public Optional<Standing> standing(String id) {
    Reply reply = namespace.run("run-standing", RequestWriter.of(1).text(id));
    if (!reply.hasNext()) {
      return Optional.empty();
    }
    return Optional.of(
        new Standing(
            Codes.state(reply.number()),
            reply.number() != 0,
            reply.number() != 0,
            ids(reply),
            (int) reply.number(),
            ids(reply),
            ids(reply).stream().findFirst().orElse(null),
            reply.list().rest(item -> closedGate(item.list())),
            (int) reply.number()));
  }

  private static ClosedGate closedGate(Reply reply) {
    Reply spec = reply.list();
    Gate gate =
        new Gate(
            Codes.kind(spec.number()),
            spec.text(),
            (int) spec.number(),
            spec.number(),
            spec.number());
    return new ClosedGate(gate, (int) reply.number(), reply.number(), ids(reply));
  }

  private static List<String> ids(Reply reply) {
    return reply.list().rest(Reply::text);
  }
}
