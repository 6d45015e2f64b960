package dev.errand.chaos.node;

import dev.errand.Errand;
import dev.errand.TaskContext;
import dev.errand.Worker;
import dev.errand.chaos.history.Entry.Closing;
import dev.errand.chaos.history.Entry.Ending;
import dev.errand.chaos.history.Entry.Returned;
import dev.errand.chaos.history.Entry.Started;
import dev.errand.chaos.history.Job;
import dev.errand.chaos.history.Journal;
import dev.errand.chaos.history.Policy;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;

/** One worker, whose handlers do what their jobs say and write it down. */
final class Handlers implements AutoCloseable {
  private final Journal journal;
  private final String name;
  private final AtomicLong count = new AtomicLong();
  private final Worker worker;

  Handlers(Errand errand, Journal journal, String name, boolean stateful) {
    this.journal = journal;
    this.name = name;
    Worker.Builder builder =
        errand
            .worker()
            .concurrency(200)
            .lease(Policy.LEASE)
            .gracePeriod(Duration.ofMillis(100))
            .handle(Tasks.PLAIN, this::handle);
    if (stateful) {
      builder
          .handle(Tasks.LIMITED, this::handle)
          .handle(Tasks.ORDERED, this::handle)
          .handle(Tasks.RATED, this::handle)
          .handle(Tasks.CHAINED, this::handle)
          .handle(Tasks.WORKFLOW)
          .handle(
              Tasks.STEP,
              (step, context) -> execute(System.nanoTime(), step.job(), step.inputs(), context));
    }
    worker = builder.start();
  }

  void awaitIdle(Duration limit) throws InterruptedException, TimeoutException {
    worker.awaitIdle(limit);
  }

  @Override
  public void close() {
    journal.write(new Closing(System.nanoTime(), name));
    worker.close();
  }

  private String handle(Job job, TaskContext context) throws InterruptedException {
    long at = System.nanoTime();
    List<String> inputs =
        job.after().isEmpty() ? List.of() : Outages.retry(() -> context.resultsOf(Tasks.CHAINED));
    return execute(at, job, inputs, context);
  }

  private String execute(long at, Job job, List<String> inputs, TaskContext context)
      throws InterruptedException {
    String execution = name + "/" + count.incrementAndGet();
    journal.write(new Started(at, execution, context.runId(), context.attempt(), job, inputs));
    Ending ending = Ending.INTERRUPTED;
    try {
      if (job.busyMillis() > 0) {
        Thread.sleep(job.busyMillis());
      }
      ending = context.attempt() <= job.failures() ? Ending.THREW : Ending.RESULT;
    } finally {
      journal.write(new Returned(System.nanoTime(), execution, ending));
    }
    if (ending == Ending.THREW) {
      throw new IllegalStateException(execution);
    }
    return execution;
  }
}
