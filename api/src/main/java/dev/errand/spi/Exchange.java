package dev.errand.spi;

import dev.errand.RunState;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A worker's request to {@link WorkerSession#exchange}.
 *
 * @param sequence the same each time that one request is sent, and different for the session's next
 * @param reports the progress of attempts, recorded before the settlements
 * @param settlements how attempts ended; at most {@link #MOST}
 * @param shares how many runs to claim from each queue of the {@link WorkerSpec}, in its order; at
 *     most {@link #MOST} in all. What a queue cannot fill is taken from the others, from {@code
 *     firstQueue} on.
 * @param firstQueue the index of the queue to start with
 * @param emptyHanded whether the worker holds nothing once these are settled, so that it can be
 *     given a run that must execute alone
 * @param recover whether to take back the runs of workers whose lease has expired
 */
public record Exchange(
    long sequence,
    List<Report> reports,
    List<Settlement> settlements,
    List<Integer> shares,
    int firstQueue,
    boolean emptyHanded,
    boolean recover) {
  /** The most settlements, reports or claims in one exchange. */
  public static final int MOST = 1000;

  /** Counts down, so that it meets no number of a worker, which counts up. */
  private static final AtomicLong UNNUMBERED = new AtomicLong();

  /** A request with a sequence number that no other has. */
  public Exchange(
      List<Report> reports,
      List<Settlement> settlements,
      List<Integer> shares,
      int firstQueue,
      boolean emptyHanded,
      boolean recover) {
    this(
        UNNUMBERED.decrementAndGet(),
        reports,
        settlements,
        shares,
        firstQueue,
        emptyHanded,
        recover);
  }

  /**
   * The progress of an attempt. It is ignored if the token is stale.
   *
   * @param id the run
   * @param token from its claim
   * @param progress what to store
   */
  public record Report(String id, long token, byte[] progress) {}

  /**
   * The store's answer.
   *
   * @param now the time by the backend's clock
   * @param settled the state that each settlement left its run in, in order; empty where it was
   *     discarded, because the token was stale or the run had been cancelled
   * @param claims the runs claimed; in each queue by priority, then due time, then id
   * @param nextAt when to ask again even without a hint: {@code now} if work was left undone, or
   *     {@link Long#MAX_VALUE}
   * @param registered false if the store does not know the session, which then claims nothing until
   *     its next heartbeat
   * @param loneRunWaits whether a run that this worker could take waits to be claimed alone
   * @param notices what else the step did to runs
   */
  public record Reply(
      long now,
      List<Optional<RunState>> settled,
      List<Claim> claims,
      long nextAt,
      boolean registered,
      boolean loneRunWaits,
      List<Notice> notices) {}
}
