package dev.errand.internal;

import dev.errand.RunState;
import dev.errand.spi.Gate;
import java.util.List;

/** The order in which every store numbers these values. It is a stored format: only append. */
public final class StoredOrder {
  public static final List<RunState> STATES =
      List.of(
          RunState.SCHEDULED,
          RunState.WAITING,
          RunState.QUEUED,
          RunState.RUNNING,
          RunState.SUCCEEDED,
          RunState.FAILED,
          RunState.CANCELLED);

  public static final List<Gate.Kind> GATE_KINDS =
      List.of(
          Gate.Kind.SLOTS,
          Gate.Kind.RATE,
          Gate.Kind.BREAKER,
          Gate.Kind.TURN,
          Gate.Kind.SHARED,
          Gate.Kind.EXCLUSIVE,
          Gate.Kind.DROP,
          Gate.Kind.DEBOUNCE);

  private StoredOrder() {}
}
