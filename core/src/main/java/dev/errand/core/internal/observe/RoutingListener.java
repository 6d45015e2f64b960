package dev.errand.core.internal.observe;

import dev.errand.spi.NewRun;
import java.util.List;

/** Submit middleware that must know the queues, which a call by name does not say. */
public interface RoutingListener {
  /** Is called inside the middleware's own {@code around}, before the runs are stored. */
  void routed(List<NewRun> runs);
}
