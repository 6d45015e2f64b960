package dev.errand.testkit.contract;

import dev.errand.core.Errands;
import dev.errand.spi.Broker;
import dev.errand.spi.BrokerProvider;
import dev.errand.spi.Transport;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Nested;

/**
 * The contract suite of a plain {@link Transport}, as a JUnit 5 test class. Extend it and supply
 * the broker:
 *
 * <pre>{@code
 * class AcmeContractTest extends TransportContract {
 *   protected Broker broker() {
 *     return brokerFor("acme://localhost");
 *   }
 * }
 * }</pre>
 *
 * <p>The group {@code TransportMessages} calls the SPI, those named {@code Alone...} run real
 * workers on the transport with no store, and {@code PairedWakeUps} pairs it with one. Each test
 * has namespaces of its own. For every feature of a pairing, run {@link PairingContract}, or the
 * whole {@link BackendContract}, on {@link Errands#paired}.
 */
public abstract class TransportContract {
  private final Sandbox sandbox = new Sandbox(() -> BackendContract.backendFor("memory://"));
  private @Nullable Broker broker;

  /** For subclasses. */
  protected TransportContract() {}

  /**
   * The broker under test, asked for once in each test. The transports that it opens on one
   * namespace must share their queues.
   */
  protected abstract Broker broker();

  /**
   * Deletes what a test left in a namespace, after its clients have closed. By default this does
   * nothing, which suits a server that is thrown away.
   */
  protected void deleteNamespace(String namespace) {}

  /** The largest body to try, for a server that is set to take less than the full 9 MiB. */
  protected int largestBody() {
    return 9 << 20;
  }

  /**
   * The broker that {@link ServiceLoader} finds for a URL.
   *
   * @throws IllegalArgumentException if no provider has the URL's scheme
   */
  public static Broker brokerFor(String url) {
    String scheme = url.substring(0, Math.max(0, url.indexOf(':')));
    for (BrokerProvider provider : ServiceLoader.load(BrokerProvider.class)) {
      if (provider.schemes().contains(scheme)) {
        return provider.broker(url);
      }
    }
    throw new IllegalArgumentException(
        "No BrokerProvider has the scheme \"" + scheme + "\". List yours in META-INF/services.");
  }

  @AfterEach
  final void cleanUp() {
    sandbox.cleanUp(this::deleteNamespace);
  }

  private Broker chosen() {
    broker = broker == null ? broker() : broker;
    return broker;
  }

  @Nested
  final class TransportMessages extends MessageGroup {
    TransportMessages() {
      super(TransportContract.this.sandbox, chosen(), largestBody());
    }
  }

  @Nested
  final class AloneDelivery extends AloneDeliveryGroup {
    AloneDelivery() {
      super(TransportContract.this.sandbox, chosen());
    }
  }

  @Nested
  final class AloneFailures extends AloneFailureGroup {
    AloneFailures() {
      super(TransportContract.this.sandbox, chosen());
    }
  }

  @Nested
  final class PairedWakeUps extends WakeUpGroup {
    PairedWakeUps() {
      super(TransportContract.this.sandbox, chosen());
    }
  }
}
