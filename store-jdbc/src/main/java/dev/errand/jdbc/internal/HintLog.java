package dev.errand.jdbc.internal;

import dev.errand.BackendException;
import dev.errand.spi.Topic;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hints through the table errand_hints, for databases that cannot notify. Each client polls it:
 * quickly while it finds hints for its subscribers, and ever more slowly while it finds none.
 *
 * <p>Rows commit out of the order of their sequence numbers. A client that sees 7 and then 9 notes
 * 8 as a gap, and asks for it again until it appears or the gap times out.
 */
final class HintLog implements HintChannel {
  private static final Logger LOG = LoggerFactory.getLogger(HintLog.class);
  private static final long MILLIS = 1_000_000;
  private static final long MIN_PAUSE_NANOS = 4 * MILLIS;
  private static final long MAX_PAUSE_NANOS = 200 * MILLIS;
  private static final long KEEP_MILLIS = 60_000;

  /** How long a gap is asked for. A client that has not polled for this long starts afresh. */
  private static final long GAP_TIMEOUT_NANOS = 10_000 * MILLIS;

  /** How often to check that the table's sequence numbers have not gone backwards. */
  private static final long CHECK_INTERVAL_NANOS = 10_000 * MILLIS;

  private static final long SWEEP_INTERVAL_NANOS = 10_000 * MILLIS;
  private static final long LEASE_CHECK_NANOS = 50 * MILLIS;
  private static final int MAX_GAPS = 200;
  private static final int PAGE = 500;
  private static final int WRITES_PER_SWEEP = 1000;

  private final Transactor transactor;
  private final String namespace;
  private final HintSubscribers subscribers;
  private final LeaseKeeper leases;
  private final AtomicBoolean keepingLeases = new AtomicBoolean();
  private final AtomicLong writes = new AtomicLong();
  private final AtomicLong sweptAt = new AtomicLong(System.nanoTime() - SWEEP_INTERVAL_NANOS);

  /**
   * The sequence numbers that were skipped, each with the {@link System#nanoTime} when that was
   * seen.
   */
  private final NavigableMap<Long, Long> gaps = new TreeMap<>();

  private long newest;
  private @Nullable Thread thread;
  private volatile boolean closed;
  private volatile @Nullable Thread leaseThread;

  HintLog(
      Transactor transactor, String namespace, HintSubscribers subscribers, LeaseKeeper leases) {
    this.leases = leases;
    this.transactor = transactor;
    this.namespace = namespace;
    this.subscribers = subscribers;
  }

  @Override
  public void send(Sql sql, Map<Topic, Set<String>> hints) {
    sql.execute(
        "INSERT INTO errand_hints (namespace, made_at, content) VALUES (?, "
            + sql.dialect.clock()
            + ", ?)",
        namespace,
        subscribers.lines(hints).stream()
            .map(HintSubscribers.HintLine::text)
            .collect(Collectors.joining("\n")));
  }

  @Override
  public void committed() {
    long last = sweptAt.get();
    long now = System.nanoTime();
    boolean due =
        writes.incrementAndGet() % WRITES_PER_SWEEP == 0 || now - last >= SWEEP_INTERVAL_NANOS;
    if (due && sweptAt.compareAndSet(last, now)) {
      try {
        transactor.perform(Transactor.Kind.WRITE, HintLog::sweep);
      } catch (BackendException e) {
        LOG.debug("Old hints are left to the next sweep: {}", e.getMessage());
      }
    }
  }

  @Override
  public synchronized void listen() {
    if (thread == null && !closed) {
      transactor.perform(Transactor.Kind.AUTO_COMMIT, this::startAtTheEnd);
      thread = Transactor.daemon("errand-poll", this::run);
      thread.start();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    LockSupport.unpark(thread);
    Thread holder = leaseThread;
    try {
      if (holder != null) {
        LockSupport.unpark(holder);
        holder.join(500);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /**
   * The connection is borrowed before the worker claims, since the handlers may take the rest of
   * the pool.
   */
  @Override
  public void workerIsActive() {
    if (keepingLeases.compareAndSet(false, true) && transactor.canSpareConnection()) {
      CompletableFuture<Boolean> borrowed = new CompletableFuture<>();
      Thread holder = Transactor.daemon("errand-leases", () -> keepLeases(borrowed));
      leaseThread = holder;
      holder.start();
      borrowed.completeOnTimeout(false, 1, TimeUnit.SECONDS).join();
    }
  }

  /** Holds a connection while the client has workers. */
  private void keepLeases(CompletableFuture<Boolean> borrowed) {
    while (!closed && !leases.isEmpty()) {
      try {
        transactor.hold(
            HELD_TIMEOUT_MILLIS,
            sql -> {
              borrowed.complete(true);
              for (int round = 1; !closed && !leases.isEmpty(); round++) {
                leases.renewStarved(sql);
                if (round % 100 == 0) {
                  // Only a request shows that a connection has died.
                  sql.execute("SELECT 1");
                }
                LockSupport.parkNanos(LEASE_CHECK_NANOS);
              }
              return true;
            });
      } catch (RuntimeException | Error e) {
        LOG.debug(
            "A connection for leases is borrowed when the database is back: {}", e.getMessage());
        LockSupport.parkNanos(MAX_PAUSE_NANOS);
      }
    }
    keepingLeases.set(false);
  }

  private void run() {
    long pause = MIN_PAUSE_NANOS;
    long polledAt = System.nanoTime();
    long checkedAt = polledAt;
    while (!closed) {
      try {
        long now = System.nanoTime();
        boolean check = now - checkedAt >= CHECK_INTERVAL_NANOS;
        boolean stale = now - polledAt >= GAP_TIMEOUT_NANOS;
        // The last condition holds after a restore from a backup, or a failover that lost rows.
        if (stale
            || (check
                && transactor.run(Transactor.Kind.AUTO_COMMIT, HintLog::newestSeq) < newest)) {
          transactor.perform(Transactor.Kind.AUTO_COMMIT, this::startAtTheEnd);
          subscribers.missed(Topic.values());
        }
        boolean active = transactor.run(Transactor.Kind.AUTO_COMMIT, this::poll);
        pause = active ? MIN_PAUSE_NANOS : Math.min(MAX_PAUSE_NANOS, pause * 5 / 4);
        polledAt = now;
        checkedAt = check ? now : checkedAt;
      } catch (RuntimeException | Error e) {
        LOG.debug("Polling goes on when the database is back: {}", e.getMessage());
        polledAt -= GAP_TIMEOUT_NANOS;
        pause = MAX_PAUSE_NANOS;
      }
      LockSupport.parkNanos(pause);
    }
  }

  /** Delivers new hints, and returns whether the next poll should come soon. */
  private boolean poll(Sql sql) {
    gaps.values().removeIf(since -> System.nanoTime() - since > GAP_TIMEOUT_NANOS);
    String select =
        "SELECT seq, CASE WHEN namespace = ? THEN content END FROM errand_hints WHERE seq ";
    List<String> contents = new ArrayList<>();
    Sql.RowVisitor visitor =
        row -> {
          markSeen(row.getLong(1));
          contents.add(Objects.requireNonNullElse(row.getString(2), ""));
        };
    boolean active = false;
    try {
      if (!gaps.isEmpty()) {
        List<Object> parameters =
            Stream.<Object>concat(Stream.of(namespace), gaps.keySet().stream()).toList();
        sql.forEachRow(select + "IN (?" + ",?".repeat(gaps.size() - 1) + ")", parameters, visitor);
      }
      sql.forEachRow(
          select + "> ? ORDER BY seq LIMIT " + PAGE, List.of(namespace, newest), visitor);
    } finally {
      for (String line : contents.stream().flatMap(String::lines).toList()) {
        active |= subscribers.receive(line);
      }
    }
    // An application's transaction may be long, so it writes no hint. Its inbox row serves as the
    // hint.
    if (subscribers.topics().contains(Topic.WORK)
        && !sql.query(Inbox.newestSeqQuery(sql.dialect), List.of(namespace), row -> row.getLong(1))
            .isEmpty()) {
      subscribers.missed(Topic.WORK);
      active = true;
    }
    return active || contents.size() >= PAGE;
  }

  private void startAtTheEnd(Sql sql) {
    gaps.clear();
    newest = 0;
    List<Long> last =
        sql.query(
            "SELECT seq FROM errand_hints ORDER BY seq DESC LIMIT " + MAX_GAPS,
            List.of(),
            row -> row.getLong(1));
    last.stream().sorted().forEach(this::markSeen);
  }

  private void markSeen(long number) {
    gaps.remove(number);
    for (long skipped = Math.max(newest + 1, number - MAX_GAPS); skipped < number; skipped++) {
      gaps.put(skipped, System.nanoTime());
    }
    while (gaps.size() > MAX_GAPS) {
      gaps.pollFirstEntry();
    }
    newest = Math.max(newest, number);
  }

  private static long newestSeq(Sql sql) {
    return sql.queryLong("SELECT MAX(seq) FROM errand_hints");
  }

  /**
   * Deletes old hints. The newest of them stays, so that the table always shows how far its
   * sequence has come.
   */
  private static void sweep(Sql sql) {
    long old =
        sql.queryLong(
            "SELECT MAX(seq) FROM (SELECT seq, made_at FROM errand_hints ORDER BY seq LIMIT %s) h WHERE made_at < %s - %s"
                .formatted(2 * WRITES_PER_SWEEP, sql.dialect.clock(), KEEP_MILLIS));
    if (old > 0) {
      sql.execute("DELETE FROM errand_hints WHERE seq < ?", old);
    }
  }
}
