package dev.errand.spi;

import java.time.InstantSource;
import java.util.Optional;

/**
 * The settings with which a client opens a store. A run's retention comes from the settings of the
 * client that ends it.
 *
 * @param namespace separates applications that share a server
 * @param retention how long a succeeded or cancelled run is kept, in milliseconds; at least a
 *     minute
 * @param deadLetterRetention how long a dead letter is kept, in milliseconds; or 0 to keep it until
 *     it is purged
 * @param clock if present, replaces the backend's clock everywhere, so that a test can move time
 * @param notesEndings whether the runs that this client ends are recorded in the {@link
 *     EndingStore}
 */
public record StoreSettings(
    String namespace,
    long retention,
    long deadLetterRetention,
    Optional<InstantSource> clock,
    boolean notesEndings) {
  /** Creates the settings of a client that keeps no history. */
  public StoreSettings(
      String namespace, long retention, long deadLetterRetention, Optional<InstantSource> clock) {
    this(namespace, retention, deadLetterRetention, clock, false);
  }
}
