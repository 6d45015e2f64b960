package dev.errand.core.internal.attempt;

import static dev.errand.BuiltInTasks.FAIL;
import static dev.errand.BuiltInTasks.SLEEP;
import static dev.errand.BuiltInTasks.TRACE;

import dev.errand.BuiltInTasks;
import dev.errand.ErrandException;
import dev.errand.Task;
import dev.errand.TaskContext;
import dev.errand.core.internal.data.Failures;
import dev.errand.core.internal.engine.Engine;
import dev.errand.internal.Text;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The handlers of the {@link BuiltInTasks}. */
public final class BuiltInHandlers {
  private static final Logger LOG = LoggerFactory.getLogger(BuiltInTasks.class);
  private static final long PROGRESS_INTERVAL_MILLIS = 1000;

  private BuiltInHandlers() {}

  /**
   * Returns the worker's own bindings, plus each built-in task whose name is still free. The
   * built-in tasks are published on a queue that the worker already serves.
   */
  public static Map<String, Binding<?, ?>> addTo(
      Map<String, Binding<?, ?>> own, Collection<String> queues, Engine engine) {
    String queue =
        queues.contains(Task.DEFAULT_QUEUE) ? Task.DEFAULT_QUEUE : queues.iterator().next();
    Map<String, Binding<?, ?>> all = new HashMap<>(own);
    all.putIfAbsent(TRACE.name(), new Binding<>(TRACE.withQueue(queue), BuiltInHandlers::trace));
    all.putIfAbsent(FAIL.name(), new Binding<>(FAIL.withQueue(queue), BuiltInHandlers::fail));
    all.putIfAbsent(
        SLEEP.name(),
        new Binding<>(
            SLEEP.withQueue(queue),
            (payload, context) -> {
              sleep(payload, context, engine);
              return null;
            }));
    return Map.copyOf(all);
  }

  private static String trace(BuiltInTasks.Message payload, TaskContext context) {
    LOG.info(
        "Run {} on the queue {} traces: {}",
        context.runId(),
        Text.quote(context.queue()),
        Text.escape(Failures.cut(payload.message())));
    return payload.message();
  }

  private static Void fail(BuiltInTasks.Message payload, TaskContext context) {
    throw new ErrandException(payload.message());
  }

  private static void sleep(BuiltInTasks.Sleep payload, TaskContext context, Engine engine)
      throws InterruptedException {
    long total = (long) Math.ceil(payload.seconds() * 1000);
    for (long done = 0; done < total; ) {
      context.progress(done, total, "");
      long interval = Math.min(PROGRESS_INTERVAL_MILLIS, total - done);
      if (engine.harness == null) {
        Thread.sleep(interval);
      } else {
        engine.harness.sleep(Duration.ofMillis(interval));
      }
      done += interval;
    }
    context.progress(total, total, "");
  }
}
