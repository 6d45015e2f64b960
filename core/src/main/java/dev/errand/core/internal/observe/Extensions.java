package dev.errand.core.internal.observe;

import dev.errand.AttemptMiddleware;
import dev.errand.RunListener;
import dev.errand.SubmitMiddleware;
import dev.errand.internal.TestHarness;
import dev.errand.spi.NewRun;
import java.util.List;
import java.util.stream.Stream;

/** The application's listeners and middleware, each in the order added. */
public record Extensions(
    List<RunListener> listeners,
    List<SubmitMiddleware> aroundSubmit,
    List<AttemptMiddleware> aroundAttempt) {
  /**
   * Tells each submit middleware that is a {@link RoutingListener} which queues its calls go to.
   */
  public void routed(List<NewRun> runs) {
    for (SubmitMiddleware middleware : aroundSubmit) {
      if (middleware instanceof RoutingListener listener) {
        listener.routed(runs);
      }
    }
  }

  public Extensions with(TestHarness harness) {
    return new Extensions(
        listeners,
        Stream.concat(aroundSubmit.stream(), Stream.of(harness.aroundSubmit())).toList(),
        Stream.concat(Stream.of(harness.aroundAttempt()), aroundAttempt.stream()).toList());
  }
}
