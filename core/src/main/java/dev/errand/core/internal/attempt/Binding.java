package dev.errand.core.internal.attempt;

import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.spi.Settlement;
import org.jspecify.annotations.Nullable;

/** A task and its handler, or the task of a workflow and its driver. */
public record Binding<P, R>(
    Task<P, R> task, @Nullable TaskHandler<P, R> handler, @Nullable Driver<P> driver) {
  public Binding(Task<P, R> task, TaskHandler<P, R> handler) {
    this(task, handler, null);
  }

  /** Replaces the handler for a workflow, and decides the settlement itself. */
  public interface Driver<P> {
    Settlement drive(Attempt attempt, @Nullable P payload);

    /** A hash that differs between definitions that may be incompatible with each other's runs. */
    String fingerprint();
  }
}
