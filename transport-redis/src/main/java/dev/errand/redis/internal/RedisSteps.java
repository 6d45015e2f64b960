package dev.errand.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.RunState;
import dev.errand.spi.NewRun;
import dev.errand.spi.Portion;
import dev.errand.spi.StepStore;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Keeps the children of runs. */
final class RedisSteps implements StepStore {
  private final Namespace namespace;

  RedisSteps(Namespace namespace) {
    this.namespace = namespace;
  }

  @Override
  public Optional<Family> read(String id) {
    Reply reply = namespace.run("family-read", RequestWriter.of(1).text(id));
    if (!reply.hasNext()) {
      return Optional.empty();
    }
    Map<String, Tally> groups = new HashMap<>();
    Family family =
        new Family(
            reply.number(),
            (int) reply.number(),
            reply.bytes(),
            Collections.unmodifiableMap(groups));
    for (Reply group : reply.rest(Reply::list)) {
      groups.put(
          group.text(),
          new Tally((int) group.number(), (int) group.number(), (int) group.number()));
    }
    return Optional.of(family);
  }

  @Override
  public boolean add(String id, long token, String group, List<NewRun> children, boolean reopen) {
    return addChildren(id, token, group, children, reopen, false);
  }

  @Override
  public boolean addHandled(
      String id, long token, String group, List<NewRun> children, boolean reopen) {
    return addChildren(id, token, group, children, reopen, true);
  }

  @Override
  public Portion<Member> members(List<String> ids) {
    Reply reply = namespace.run("family-members", RequestWriter.of(1).texts(ids));
    int examined = (int) reply.number();
    return new Portion<>(reply.rest(item -> member(item.list())), examined);
  }

  private static Member member(Reply fields) {
    String id = fields.text();
    RunState state = Codes.state(fields.number());
    byte[] parent = fields.bytesIfAny();
    return new Member(
        id,
        state,
        parent == null ? null : new String(parent, UTF_8),
        fields.text(),
        fields.number() == 1,
        fields.bytes());
  }

  private boolean addChildren(
      String id, long token, String group, List<NewRun> children, boolean reopen, boolean handled) {
    for (List<NewRun> batch :
        children.isEmpty() ? List.of(children) : CallCodec.batches(children)) {
      RequestWriter request =
          CallCodec.write(namespace.namedRequest(6).text(id).number(token).text(group), batch)
              .flag(reopen)
              .flag(handled);
      if (namespace.change("family-add", request, Reply::number) == 0) {
        return false;
      }
    }
    return true;
  }

  @Override
  public boolean checkpoint(String id, long token, byte[] checkpoint) {
    return namespace
            .runDurably(
                "family-checkpoint", RequestWriter.of(3).text(id).number(token).bytes(checkpoint))
            .number()
        == 1;
  }
}
