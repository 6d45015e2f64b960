package dev.errand.chaos.backend;

import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Function;

/** The backends that a trial can run on. */
public enum Backend {
  MEMORY(directory -> new MemoryTarget()),
  REDIS(directory -> new SingleRedisTarget()),
  REDIS_SENTINEL(directory -> new SentinelTarget()),
  REDIS_CLUSTER(directory -> new ClusterTarget()),
  POSTGRES(directory -> SqlTarget.postgres()),
  MARIADB(directory -> SqlTarget.mariaDb()),
  H2(SqlTarget::h2),
  RABBITMQ_POSTGRES(directory -> new PairedTarget(new RabbitTarget(), SqlTarget.postgres())),
  RABBITMQ(directory -> new RabbitTarget());

  @SuppressWarnings("ImmutableEnumChecker") // None of these functions has state.
  private final Function<Path, Target> starter;

  Backend(Function<Path, Target> starter) {
    this.starter = starter;
  }

  /** Starts its servers, which may keep files in the directory. */
  public Target start(Path directory) {
    return starter.apply(directory);
  }

  /** Whether the backend has every feature, and not only delivery. */
  public boolean isStateful() {
    return this != RABBITMQ;
  }

  /** Whether several processes can use it. */
  public boolean isShared() {
    return this != MEMORY;
  }

  /** The calls in a second at which, on 2 cores, its transactions stay shorter than the leases. */
  public int usualRate() {
    return this == H2 ? 400 : 1000;
  }

  /** The backend's name on the command line and in reports. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
