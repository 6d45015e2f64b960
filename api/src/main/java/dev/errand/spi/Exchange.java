package dev.errand.spi;

import dev.errand.RunState;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A worker's request to {@link WorkerSession#exchange}: it reports progress, settles finished
 * attempts, and asks for more runs.
 *
 * <p>For example, a worker that serves the queues {@code [mail, images]} sends {@code shares = [3,
 * 1]}. If {@code mail} has one queued run and {@code images} has ten, the store claims one from
 * {@code mail} and three from {@code images}. If the reply is lost, the worker sends the same
 * request again. The store recognizes its {@code sequence}, and returns the same four claims rather
 * than four more.
 *
 * @param sequence identifies the request within its session. It is the same when a request is sent
 *     again, and differs for the next request.
 * @param reports the progress of attempts, to record before the settlements; at most {@link #MOST}
 * @param settlements how attempts ended; at most {@link #MOST}
 * @param shares how many runs to claim from each queue, in the order of {@link WorkerSpec#queues};
 *     at most {@link #MOST} in all. The share that a queue cannot fill is taken from the other
 *     queues, starting at {@code firstQueue}.
 * @param firstQueue the index of the queue to claim from first
 * @param emptyHanded whether the worker holds no run once these settlements are applied. Only then
 *     may it be given a quarantined run, which is the reply's only claim.
 * @param recover whether the store should take back the runs of workers whose lease has expired
 */
public record Exchange(
    long sequence,
    List<Report> reports,
    List<Settlement> settlements,
    List<Integer> shares,
    int firstQueue,
    boolean emptyHanded,
    boolean recover) {
  /** The maximum number of settlements, of reports and of claims in one exchange. */
  public static final int MOST = 1000;

  /** Counts down from -1, so that it never collides with a worker's numbers, which count up. */
  private static final AtomicLong UNNUMBERED = new AtomicLong();

  /** Creates a request with a sequence number that is unique in this JVM. */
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
   * The progress of an attempt. The store ignores it if the token is stale.
   *
   * @param id the id of the run
   * @param token the {@link Claim#token}
   * @param progress the bytes to store as the run's {@link StoredRun#progress}
   */
  public record Report(String id, long token, byte[] progress) {}

  /**
   * The store's reply to an exchange.
   *
   * @param now the backend's time, in epoch milliseconds
   * @param settled for each settlement in order, the state that it left the run in; or empty if it
   *     was discarded, because the token was stale or the run had been cancelled
   * @param claims the claimed runs; within a queue, by highest priority, then due time, then id
   * @param nextAt when the worker should ask again even without a hint, in epoch milliseconds. It
   *     is {@code now} if the store left work undone, and {@link Long#MAX_VALUE} if nothing will
   *     become due.
   * @param registered false if the store does not know the session, as after its lease expired. The
   *     session then claims nothing until its next heartbeat.
   * @param loneRunWaits whether a quarantined run is queued that this worker could take. The worker
   *     then stops claiming until it is empty.
   * @param notices the changes that the store made to runs by itself during this exchange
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
