package dev.errand;

import dev.errand.internal.Text;
import java.util.List;

/** Thrown when a call is not stored because its queue is at its maximum length. */
public final class QueueFullException extends ErrandException {
  private static final long serialVersionUID = 1L;

  private final transient List<Run<?>> submitted;

  /** Creates an exception for the first call that the queue refused. */
  public QueueFullException(String queue, List<? extends Run<?>> submitted) {
    super(
        "The queue %s is at its maximum length. Submit again later, or raise the maximum."
            .formatted(Text.quote(queue)));
    this.submitted = List.copyOf(submitted);
  }

  /**
   * Returns the runs of the calls that {@link Errand#submitAll} accepted before the refused one.
   * The refused call and those after it were not stored.
   */
  public List<Run<?>> submitted() {
    return submitted;
  }
}
