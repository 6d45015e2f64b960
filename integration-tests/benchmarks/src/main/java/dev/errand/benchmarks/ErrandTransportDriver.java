package dev.errand.benchmarks;

import dev.errand.Errand;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.Worker;
import java.util.List;
import java.util.concurrent.TimeoutException;

/**
 * Errand's work on a broker alone, which keeps no results. {@link RabbitServer} checks the rest.
 */
final class ErrandTransportDriver implements Driver {
  private static final Task<Payload, Integer> PLAIN =
      Task.of("plain", Payload.class, Integer.class).withQueue("bench");

  private final Errand errand;
  private StartRecorder recorder = new StartRecorder(0);

  ErrandTransportDriver(Errand errand) {
    this.errand = errand;
  }

  @Override
  public long submit(int runs) {
    long start = System.nanoTime();
    for (List<Payload> batch : Payload.batches(runs)) {
      errand.submitAll(batch.stream().map(PLAIN::call).toList());
    }
    return System.nanoTime() - start;
  }

  /** Closing the worker is on the clock, because it waits for the last acknowledgements. */
  @Override
  public long drain(int runs) throws InterruptedException, TimeoutException {
    recorder = new StartRecorder(runs);
    TaskHandler<Payload, Integer> handler =
        (payload, context) -> {
          recorder.record(payload.number());
          return payload.number();
        };
    long start = System.nanoTime();
    try (Worker unused = errand.worker().handle(PLAIN, handler).concurrency(CONCURRENCY).start()) {
      recorder.await();
    }
    return System.nanoTime() - start;
  }

  @Override
  public void verify(int runs) {
    recorder.verify(runs);
  }

  @Override
  public void close() {
    errand.close();
  }
}
