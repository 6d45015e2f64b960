package dev.errand.redis.internal;

import dev.errand.internal.Portions;
import dev.errand.internal.SubmitBatcher;
import dev.errand.spi.Change;
import dev.errand.spi.NewRun;
import dev.errand.spi.Portion;
import dev.errand.spi.Receipt;
import dev.errand.spi.RunStore;
import dev.errand.spi.StoredRun;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Accepts, reads and cancels runs. */
final class RedisRuns implements RunStore {

  private final Namespace namespace;
  private final SubmitBatcher submits;

  RedisRuns(Namespace namespace) {
    this.namespace = namespace;
    this.submits = new SubmitBatcher(CallCodec::size, this::send);
  }

  @Override
  public List<Receipt> submit(List<NewRun> runs) {
    List<Receipt> receipts = new ArrayList<>(runs.size());
    for (List<NewRun> batch : CallCodec.batches(runs)) {
      List<Receipt> taken = submits.submit(batch);
      receipts.addAll(taken);
      if (taken.size() < batch.size()) {
        break;
      }
    }
    return receipts;
  }

  @Override
  public List<StoredRun> read(List<String> ids, Detail detail) {
    Set<Part> parts =
        detail == Detail.FULL ? EnumSet.allOf(Part.class) : EnumSet.of(Part.RESULT, Part.ERRORS);
    return Portions.stream(ids, some -> readSome(some, parts)).toList();
  }

  @Override
  public Portion<StoredRun> readSome(List<String> ids, Set<Part> parts) {
    RequestWriter request = RequestWriter.of(5).texts(ids);
    for (Part part : List.of(Part.CALL, Part.RESULT, Part.ERRORS, Part.PROGRESS)) {
      request.flag(parts.contains(part));
    }
    Reply reply = namespace.run("read", request);
    int examined = (int) reply.number();
    return new Portion<>(reply.rest(item -> RunRecordReader.stored(item.list())), examined);
  }

  @Override
  public Optional<String> find(String task, String key) {
    return namespace
        .run("find", RequestWriter.of(2).text(task).text(key))
        .rest(Reply::text)
        .stream()
        .findFirst();
  }

  @Override
  public Change cancel(String id) {
    return Codes.change(
        namespace.change("cancel", namespace.namedRequest(1).text(id), Reply::number));
  }

  private List<List<Receipt>> send(List<List<NewRun>> calls) {
    RequestWriter request = namespace.namedRequest(1).list(calls.size());
    calls.forEach(runs -> CallCodec.write(request, runs));
    Reply answers = namespace.change("submit", request, Reply::list);
    return calls.stream().map(runs -> CallCodec.receipts(answers.bytes(), runs)).toList();
  }
}
