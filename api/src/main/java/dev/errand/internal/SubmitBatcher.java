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
import org.jspecify.annotations.Nullable;

/**
 * Combines concurrent submits into one request. If no request is in flight, a caller sends at once.
 * Callers that arrive during a request join a batch, and the first of them sends the batch when
 * that request is answered, or when the batch is full. So thousands of callers need few
 * connections.
 */
public final class SubmitBatcher {
  private static final int MAX_RUNS = 200;
  private static final int MAX_BYTES = 256 * 1024;

  private final ToIntFunction<NewRun> size;
  private final Function<List<List<NewRun>>, List<List<Receipt>>> send;

  /** The newest batch, which accepts more runs until it is sent. */
  private Batch last = new Batch();

  /**
   * Creates a batcher.
   *
   * @param size the bytes that a run adds to a request
   * @param send sends the runs of several callers, and returns the receipts of each caller
   */
  public SubmitBatcher(
      ToIntFunction<NewRun> size, Function<List<List<NewRun>>, List<List<Receipt>>> send) {
    this.size = size;
    this.send = send;
    last.sent = true;
    last.receipts.complete(List.of());
  }

  /** Submits the runs, alone or in a batch, and returns their receipts. */
  public List<Receipt> submit(List<NewRun> runs) {
    int bytes = runs.stream().mapToInt(size).sum();
    if (runs.size() > MAX_RUNS || bytes > MAX_BYTES) {
      return send.apply(List.of(runs)).get(0);
    }
    Batch batch;
    Batch previous = null;
    int index;
    synchronized (this) {
      if (last.sent || last.runs + runs.size() > MAX_RUNS || last.bytes + bytes > MAX_BYTES) {
        // A full batch goes at once, so no caller waits behind more than one request.
        last.full.complete(null);
        previous = last;
        last = new Batch();
      }
      batch = last;
      index = batch.calls.size();
      batch.calls.add(runs);
      batch.runs += runs.size();
      batch.bytes += bytes;
    }
    if (previous != null) {
      sendAfter(batch, previous);
    }
    try {
      return batch.receipts.join().get(index);
    } catch (CompletionException e) {
      Throwable cause = requireNonNull(e.getCause());
      throw new BackendException(
          cause instanceof BackendException ? String.valueOf(cause.getMessage()) : cause.toString(),
          cause);
    }
  }

  private void sendAfter(Batch batch, Batch previous) {
    CompletableFuture.anyOf(previous.receipts, batch.full).exceptionally(error -> previous).join();
    synchronized (this) {
      batch.sent = true;
    }
    try {
      batch.receipts.complete(send.apply(batch.calls));
    } catch (RuntimeException | Error e) {
      batch.receipts.completeExceptionally(e);
    }
  }

  private static final class Batch {
    final List<List<NewRun>> calls = new ArrayList<>();
    final CompletableFuture<List<List<Receipt>>> receipts = new CompletableFuture<>();
    final CompletableFuture<@Nullable Void> full = new CompletableFuture<>();
    int runs;
    int bytes;
    boolean sent;
  }
}
