package dev.errand.internal;

import static java.util.Objects.requireNonNull;

import dev.errand.BackendException;
import dev.errand.spi.NewRun;
import dev.errand.spi.Receipt;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.function.ToIntFunction;

/**
 * Lets concurrent submits share a request. A caller that finds none under way sends at once. Those
 * that come meanwhile gather, and the first of them sends for all when that one is answered.
 */
public final class SubmitBatcher {
  private static final int MOST_RUNS = 200;
  private static final int MOST_BYTES = 256 * 1024;

  private final ToIntFunction<NewRun> size;
  private final Function<List<List<NewRun>>, List<List<Receipt>>> send;

  /** The last group, which is still gathering unless it has been sent. */
  private Group last = new Group();

  /** Takes the bytes that a run adds to a request, and the way to send several callers' runs. */
  public SubmitBatcher(
      ToIntFunction<NewRun> size, Function<List<List<NewRun>>, List<List<Receipt>>> send) {
    this.size = size;
    this.send = send;
    last.sent = true;
    last.receipts.complete(List.of());
  }

  /** Gives the receipts of these runs. */
  public List<Receipt> submit(List<NewRun> runs) {
    int bytes = runs.stream().mapToInt(size).sum();
    Group group = null;
    Group ahead = null;
    int place = 0;
    synchronized (this) {
      if (runs.size() <= MOST_RUNS && bytes <= MOST_BYTES && last.sent) {
        ahead = last;
        last = new Group();
      }
      // What does not fit goes by itself, so no caller waits behind more than one request.
      if (!last.sent && last.runs + runs.size() <= MOST_RUNS && last.bytes + bytes <= MOST_BYTES) {
        group = last;
        place = group.calls.size();
        group.calls.add(runs);
        group.runs += runs.size();
        group.bytes += bytes;
      }
    }
    if (group == null) {
      return send.apply(List.of(runs)).get(0);
    }
    if (ahead != null) {
      lead(group, ahead);
    }
    try {
      return group.receipts.join().get(place);
    } catch (CompletionException e) {
      Throwable cause = requireNonNull(e.getCause());
      throw new BackendException(
          cause instanceof BackendException ? String.valueOf(cause.getMessage()) : cause.toString(),
          cause);
    }
  }

  private void lead(Group group, Group ahead) {
    ahead.receipts.handle((receipts, error) -> ahead).join();
    synchronized (this) {
      group.sent = true;
    }
    try {
      group.receipts.complete(send.apply(group.calls));
    } catch (RuntimeException | Error e) {
      group.receipts.completeExceptionally(e);
    }
  }

  private static final class Group {
    final List<List<NewRun>> calls = new ArrayList<>();
    final CompletableFuture<List<List<Receipt>>> receipts = new CompletableFuture<>();
    int runs;
    int bytes;
    boolean sent;
  }
}
