package dev.errand.integration;

import static dev.errand.integration.Work.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Errand;
import dev.errand.Retry;
import dev.errand.RunStatus;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.admin.DeadLetters;
import dev.errand.core.Errands;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;

/** Has more bytes of payloads on a broker than its heap holds, in every place that reads many. */
final class LargePayloadsProgram {
  static final String HEAP = "-Xmx80m";

  private static final int COUNT = 45;
  private static final int SIZE = 2 << 20;
  private static final Task<String, Void> TASK =
      Task.of("sized", String.class).withRetry(Retry.none());

  private LargePayloadsProgram() {}

  public static void main(String[] arguments) {
    try (Errand errand = Errands.builder().url(arguments[0]).namespace(arguments[1]).connect()) {
      DeadLetters dead = errand.admin().deadLetters();
      fillAWideWindowAndHandItBack(errand);
      failAll(errand);

      List<RunStatus> page = dead.list(1000).items();
      assertThat(page).hasSize(COUNT).allMatch(run -> run.errors().size() == 1);
      assertThat(page.get(COUNT - 1).payloadBytes().length).isEqualTo(SIZE + 2);
      List<RunStatus> listed = dead.list(COUNT).items();
      assertThat(listed).hasSize(COUNT);
      assertThat(listed.get(COUNT - 1).payloadBytes()).hasSize(SIZE + 2);
      assertThat(dead.replayAll()).isEqualTo(COUNT);
      failAll(errand);
      assertThat(dead.purgeAll()).isEqualTo(COUNT);
      assertThat(dead.count()).isZero();
    }
  }

  /** Small runs widen the window, and the large ones arrive while the handler is busy. */
  private static void fillAWideWindowAndHandItBack(Errand errand) {
    AtomicInteger busy = new AtomicInteger();
    CountDownLatch never = new CountDownLatch(1);
    errand.submitAll(Collections.nCopies(1500, TASK.call("")));
    for (int i = 0; i < COUNT; i++) {
      errand.submit(TASK.call("x".repeat(SIZE)));
    }
    try (Worker unused =
        errand
            .worker()
            .concurrency(2)
            .gracePeriod(Duration.ZERO)
            .handle(
                TASK,
                (text, context) -> {
                  if (!text.isEmpty()) {
                    busy.incrementAndGet();
                    never.await();
                  }
                  return null;
                })
            .start()) {
      eventually().until(() -> busy.get() == 2);
    }
  }

  private static void failAll(Errand errand) {
    try (Worker unused =
        errand
            .worker()
            .concurrency(1)
            .handle(
                TASK,
                (text, context) -> {
                  if (text.length() == SIZE) {
                    throw new IOException("It is too large.");
                  }
                  return null;
                })
            .start()) {
      eventually().until(() -> errand.admin().deadLetters().count() == COUNT);
    }
  }
}
