package dev.errand.webhooks;

import static java.util.Objects.requireNonNull;

import dev.errand.RunEvent;
import dev.errand.RunListener;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Publishes what happens to runs as events named {@code errand.run.KIND}, such as {@code
 * errand.run.failed} for a new dead letter.
 *
 * <pre>{@code
 * LifecycleBridge bridge = LifecycleBridge.of(RunEvent.Kind.FAILED);
 * Errand errand = Errands.builder().url(url).listener(bridge).connect();
 * bridge.publishTo(Webhooks.on(errand));
 * }</pre>
 *
 * <p>Like any {@link RunListener}, the bridge receives the events of its own client and that
 * client's workers, and a crash loses those that it has not yet published. It ignores the runs of
 * webhook deliveries, which would otherwise cause an endless loop.
 */
public final class LifecycleBridge implements RunListener {
  private final Set<RunEvent.Kind> kinds;
  private volatile @Nullable Webhooks target;

  private LifecycleBridge(Set<RunEvent.Kind> kinds) {
    this.kinds = kinds;
  }

  /** Creates a bridge for these kinds of event. Each such event costs a request to the backend. */
  public static LifecycleBridge of(RunEvent.Kind kind, RunEvent.Kind... more) {
    return new LifecycleBridge(EnumSet.of(kind, more));
  }

  /** Sets where to publish. Call this before the client submits a run or starts a worker. */
  public void publishTo(Webhooks webhooks) {
    target = requireNonNull(webhooks, "webhooks");
  }

  @Override
  public void on(RunEvent event) {
    if (!kinds.contains(event.kind()) || event.task().startsWith(WebhookTasks.PREFIX)) {
      return;
    }
    Webhooks webhooks = target;
    if (webhooks == null) {
      throw new IllegalStateException("The bridge has nowhere to publish. Call its publishTo.");
    }
    webhooks.publish(
        WebhookEvent.of(
            EventTypes.RESERVED_PREFIX + "run." + event.kind().name().toLowerCase(Locale.ROOT),
            new Data(
                event.runId(),
                event.task(),
                event.queue(),
                event.attempt(),
                event.reason().orElse(null),
                event.failure().map(why -> new Cause(why.type(), why.message())).orElse(null))));
  }

  record Data(
      String runId,
      String task,
      String queue,
      int attempt,
      @Nullable String reason,
      @Nullable Cause error) {}

  record Cause(String type, String message) {}
}
