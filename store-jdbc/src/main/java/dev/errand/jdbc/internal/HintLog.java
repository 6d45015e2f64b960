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
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hints through a table, for databases that cannot notify. Clients poll it: quickly while it has
 * news for them, and ever more slowly while it has none. Rows commit out of the order of their
 * numbers, so a number that was skipped is asked for again for a while.
 */
final class HintLog implements HintChannel {
  private static final Logger LOG = LoggerFactory.getLogger(HintLog.class);
  private static final long MILLIS = 1_000_000;
  private static final long QUICKEST_NANOS = 4 * MILLIS;
  private static final long SLOWEST_NANOS = 200 * MILLIS;
  private static final long KEEP_MILLIS = 60_000;
  private static final long PATIENCE_NANOS = 10_000 * MILLIS;
  private static final int MOST_GAPS = 200;
  private static final int PAGE = 500;
  private static final int WRITES_PER_SWEEP = 1000;

  private final Transactor transactor;
  private final String namespace;
  private final Listeners listeners;
  private final AtomicLong writes = new AtomicLong();
  private final AtomicLong sweptAt = new AtomicLong(System.nanoTime() - PATIENCE_NANOS);

  /** The numbers that were skipped, each with when that was seen. */
  private final NavigableMap<Long, Long> gaps = new TreeMap<>();

  private long newest;
  private @Nullable Thread thread;
  private volatile boolean closed;

  HintLog(Transactor transactor, String namespace, Listeners listeners) {
    this.transactor = transactor;
    this.namespace = namespace;
    this.listeners = listeners;
  }

  @Override
  public void send(Sql sql, Map<Topic, Set<String>> hints) {
    sql.execute(
        "INSERT INTO errand_hints (namespace, made_at, content) VALUES (?, "
            + sql.dialect.clock()
            + ", ?)",
        namespace,
        listeners.lines(hints).stream()
            .map(Listeners.Line::text)
            .collect(Collectors.joining("\n")));
  }

  @Override
  public void committed() {
    long last = sweptAt.get();
    long now = System.nanoTime();
    boolean due = writes.incrementAndGet() % WRITES_PER_SWEEP == 0 || now - last >= PATIENCE_NANOS;
    if (due && sweptAt.compareAndSet(last, now)) {
      try {
        transactor.perform(Transactor.Kind.CHANGE, HintLog::sweep);
      } catch (BackendException e) {
        LOG.debug("Old hints are left to the next sweep: {}", e.getMessage());
      }
    }
  }

  @Override
  public synchronized void listen() {
    if (thread == null && !closed) {
      transactor.perform(Transactor.Kind.STATEMENTS, this::startAtTheEnd);
      thread = Transactor.daemon("errand-poll", this::run);
      thread.start();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    LockSupport.unpark(thread);
  }

  private void run() {
    long pause = QUICKEST_NANOS;
    long polledAt = System.nanoTime();
    long checkedAt = polledAt;
    while (!closed) {
      try {
        long now = System.nanoTime();
        boolean check = now - checkedAt >= PATIENCE_NANOS;
        boolean stale = now - polledAt >= PATIENCE_NANOS;
        // The last condition holds after a restore from a backup, or a failover that lost rows.
        if (stale || (check && transactor.run(Transactor.Kind.STATEMENTS, HintLog::end) < newest)) {
          transactor.perform(Transactor.Kind.STATEMENTS, this::startAtTheEnd);
          listeners.missed(Topic.values());
        }
        boolean news = transactor.run(Transactor.Kind.STATEMENTS, this::poll);
        pause = news ? QUICKEST_NANOS : Math.min(SLOWEST_NANOS, pause * 5 / 4);
        polledAt = now;
        checkedAt = check ? now : checkedAt;
      } catch (RuntimeException | Error e) {
        LOG.debug("Polling goes on when the database is back: {}", e.getMessage());
        polledAt -= PATIENCE_NANOS;
        pause = SLOWEST_NANOS;
      }
      LockSupport.parkNanos(pause);
    }
  }

  private boolean poll(Sql sql) {
    gaps.values().removeIf(since -> System.nanoTime() - since > PATIENCE_NANOS);
    String select =
        "SELECT seq, CASE WHEN namespace = ? THEN content END FROM errand_hints WHERE seq ";
    List<String> contents = new ArrayList<>();
    Sql.Visitor visitor =
        row -> {
          reached(row.getLong(1));
          contents.add(Objects.requireNonNullElse(row.getString(2), ""));
        };
    boolean news = false;
    try {
      if (!gaps.isEmpty()) {
        List<Object> parameters =
            Stream.<Object>concat(Stream.of(namespace), gaps.keySet().stream()).toList();
        sql.each(select + "IN (?" + ",?".repeat(gaps.size() - 1) + ")", parameters, visitor);
      }
      sql.each(select + "> ? ORDER BY seq LIMIT " + PAGE, List.of(namespace, newest), visitor);
    } finally {
      for (String line : contents.stream().flatMap(String::lines).toList()) {
        news |= listeners.heard(line);
      }
    }
    // An application's transaction may last for long, so it writes no hint.
    if (listeners.topics().contains(Topic.WORK)
        && !sql.query(Inbox.newest(sql.dialect), List.of(namespace), row -> row.getLong(1))
            .isEmpty()) {
      listeners.missed(Topic.WORK);
      news = true;
    }
    return news || contents.size() >= PAGE;
  }

  private void startAtTheEnd(Sql sql) {
    gaps.clear();
    newest = 0;
    List<Long> last =
        sql.query(
            "SELECT seq FROM errand_hints ORDER BY seq DESC LIMIT " + MOST_GAPS,
            List.of(),
            row -> row.getLong(1));
    last.stream().sorted().forEach(this::reached);
  }

  private void reached(long number) {
    gaps.remove(number);
    for (long skipped = Math.max(newest + 1, number - MOST_GAPS); skipped < number; skipped++) {
      gaps.put(skipped, System.nanoTime());
    }
    while (gaps.size() > MOST_GAPS) {
      gaps.pollFirstEntry();
    }
    newest = Math.max(newest, number);
  }

  private static long end(Sql sql) {
    return sql.number("SELECT MAX(seq) FROM errand_hints");
  }

  /** The newest of the old rows stays, so that the table always shows where its numbers are. */
  private static void sweep(Sql sql) {
    long old =
        sql.number(
            "SELECT MAX(seq) FROM (SELECT seq, made_at FROM errand_hints ORDER BY seq LIMIT %s) h WHERE made_at < %s - %s"
                .formatted(2 * WRITES_PER_SWEEP, sql.dialect.clock(), KEEP_MILLIS));
    if (old > 0) {
      sql.execute("DELETE FROM errand_hints WHERE seq < ?", old);
    }
  }
}
