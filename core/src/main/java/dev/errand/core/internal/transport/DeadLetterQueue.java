package dev.errand.core.internal.transport;

import com.google.common.cache.CacheBuilder;
import dev.errand.BackendException;
import dev.errand.RunState;
import dev.errand.core.internal.broker.BrokerNames;
import dev.errand.core.internal.transport.DeadLetterWalk.Letter;
import dev.errand.spi.Change;
import dev.errand.spi.DeadLetterStore;
import dev.errand.spi.Notice;
import dev.errand.spi.Portion;
import dev.errand.spi.StoredRun;
import dev.errand.spi.Transport;
import dev.errand.spi.Transport.Message;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongBiFunction;

/**
 * The dead letters of a transport alone. A broker queue has no index, so each request is a {@link
 * DeadLetterWalk}. While one client holds a dead letter in its walk, other clients do not see it.
 */
public final class DeadLetterQueue implements DeadLetterStore {
  static final Comparator<Position> ORDER =
      Comparator.comparingLong(Position::endedAt).thenComparing(Position::id);

  private static final int MAX_LISTED = 50_000;
  private static final long MAX_LISTED_BYTES = 1 << 30;

  private final Transport transport;
  private final InstantSource clock;
  private final Consumer<List<Message>> send;

  DeadLetterQueue(Transport transport, InstantSource clock, Consumer<List<Message>> send) {
    this.transport = transport;
    this.clock = clock;
    this.send = send;
  }

  @Override
  public synchronized long count() {
    return DeadLetterWalk.count(transport);
  }

  @Override
  public List<Position> list(Position after, int limit) {
    return List.copyOf(first(after, limit, Envelope::position).keySet());
  }

  /**
   * As {@link #list(Position, int)}, but also applies {@code view} to each run, while the walk
   * holds its message.
   */
  public <T> NavigableMap<Position, T> list(
      Position after, int limit, Function<StoredRun, T> view) {
    return first(after, limit, run -> view.apply(run.toDeadLetter(true)));
  }

  /**
   * Finds the runs in one walk, and keeps the first of them, in the order of the ids, that fit a
   * {@link Portion}.
   */
  Portion<StoredRun> readSome(List<String> ids, boolean withCall) {
    NavigableMap<Integer, StoredRun> kept = new TreeMap<>();
    AtomicLong bytes = new AtomicLong();
    AtomicInteger examined = new AtomicInteger(ids.size());
    find(
        ids,
        (walk, letters) -> {
          for (Letter letter : letters) {
            int index = ids.indexOf(letter.run().id);
            if (index < examined.get() && !kept.containsKey(index)) {
              StoredRun run = letter.run().toDeadLetter(withCall);
              kept.put(index, run);
              bytes.addAndGet(run.size());
            }
            while (bytes.get() - kept.lastEntry().getValue().size() >= Portion.BYTES) {
              examined.set(kept.lastKey());
              bytes.addAndGet(-kept.pollLastEntry().getValue().size());
            }
          }
        });
    return new Portion<>(List.copyOf(kept.values()), examined.get());
  }

  @Override
  public List<Change> replay(List<String> ids) {
    return replay(ids, run -> {});
  }

  /** As {@link #replay(List)}, and reports each run once the broker has confirmed its message. */
  public List<Change> replay(List<String> ids, Consumer<Notice> onReplayed) {
    Set<String> seen = new HashSet<>();
    return find(ids, (walk, letters) -> reopen(walk, letters, run -> seen.add(run.id), onReplayed));
  }

  /** Replays all that had ended by a time, in one walk. Reports each run, and returns how many. */
  public long replayAll(long endedBy, Consumer<Notice> onReplayed) {
    Set<Position> seen = recent();
    return changeAll(
        endedBy,
        true,
        (walk, letters) -> reopen(walk, letters, run -> seen.add(run.position()), onReplayed));
  }

  @Override
  public List<Change> purge(List<String> ids) {
    return find(ids, DeadLetterWalk::remove);
  }

  /** Deletes all that had ended by a time, in one walk. It works while publishers are blocked. */
  public long purgeAll(long endedBy) {
    Set<Position> seen = recent();
    return changeAll(
        endedBy,
        false,
        (walk, letters) -> {
          walk.remove(letters);
          return letters.stream().filter(letter -> seen.add(letter.run().position())).count();
        });
  }

  /** A view of each of the first letters after a position. */
  private synchronized <T> NavigableMap<Position, T> first(
      Position after, int limit, Function<Envelope, T> view) {
    NavigableMap<Position, T> first = new TreeMap<>(ORDER);
    try (DeadLetterWalk walk = new DeadLetterWalk(transport)) {
      walk.checkWritable();
      while (walk.hasNext() && walk.received() < MAX_LISTED && walk.bytes() < MAX_LISTED_BYTES) {
        for (Letter letter : walk.next(MAX_LISTED - walk.received())) {
          Position position = letter.run().position();
          if (ORDER.compare(position, after) > 0
              && (first.size() < limit || ORDER.compare(position, first.lastKey()) < 0)) {
            first.put(position, view.apply(letter.run()));
            if (first.size() > limit) {
              first.pollLastEntry();
            }
          }
        }
      }
      walk.finish();
    }
    return first;
  }

  /**
   * Walks until all these ids are found or the queue ends, and applies the action to their dead
   * letters on the way.
   */
  private synchronized List<Change> find(
      List<String> ids, BiConsumer<DeadLetterWalk, List<Letter>> action) {
    if (ids.isEmpty()) {
      return List.of();
    }
    Set<String> wanted = Set.copyOf(ids);
    Set<String> missing = new HashSet<>(ids);
    try (DeadLetterWalk walk = new DeadLetterWalk(transport)) {
      walk.checkWritable();
      while (walk.hasNext() && !missing.isEmpty()) {
        List<Letter> letters =
            walk.seek(missing.size()).stream()
                .filter(letter -> wanted.contains(letter.run().id))
                .toList();
        letters.forEach(letter -> missing.remove(letter.run().id));
        action.accept(walk, letters);
      }
      walk.finish();
    }
    return ids.stream().map(id -> missing.contains(id) ? Change.GONE : Change.DONE).toList();
  }

  private synchronized long changeAll(
      long endedBy, boolean sends, ToLongBiFunction<DeadLetterWalk, List<Letter>> change) {
    long changed = 0;
    try (DeadLetterWalk walk = new DeadLetterWalk(transport)) {
      if (sends) {
        walk.checkWritable();
      }
      while (walk.hasNext()) {
        List<Letter> letters =
            walk.next(Long.MAX_VALUE).stream()
                .filter(letter -> letter.run().position().endedAt() <= endedBy)
                .toList();
        changed += change.applyAsLong(walk, letters);
      }
      walk.finish();
    }
    return changed;
  }

  /**
   * Sends each run to its queue, and removes its dead letter once the broker has confirmed the
   * send. Returns how many were sent.
   */
  private int reopen(
      DeadLetterWalk walk,
      List<Letter> letters,
      Predicate<Envelope> isNew,
      Consumer<Notice> onReplayed) {
    List<Letter> unsent = new ArrayList<>();
    List<Letter> copies = new ArrayList<>();
    letters.forEach(letter -> (isNew.test(letter.run()) ? unsent : copies).add(letter));
    List<Letter> sent = new ArrayList<>();
    BackendException failure =
        BatchSender.send(send, unsent, each -> reopen(each.run()), sent::add);
    sent.stream()
        .map(Letter::run)
        .forEach(
            run -> onReplayed.accept(new Notice(run.id, run.task, run.queue, RunState.QUEUED, "")));
    walk.remove(sent);
    if (failure != null) {
      // The run's own queue may be the only one that refuses.
      walk.finish();
      throw failure;
    }
    walk.remove(copies);
    return sent.size();
  }

  private Message reopen(Envelope run) {
    if (run.isUnreadable()) {
      return new Message(BrokerNames.priorityQueue(run.queue, run.priority), 0, run.payload());
    }
    run.dueAt = clock.millis();
    run.endedAt = 0;
    run.expiresAt = 0;
    run.unknownSince = 0;
    run.attempts = 0;
    run.lostWorkers = 0;
    run.reason = "";
    return run.toMessage(0);
  }

  /**
   * A bounded set for recognizing the second copy of a dead letter, which a crash during a walk can
   * leave.
   */
  private static Set<Position> recent() {
    return Collections.newSetFromMap(
        CacheBuilder.newBuilder()
            .concurrencyLevel(1)
            .maximumSize(MAX_LISTED)
            .<Position, Boolean>build()
            .asMap());
  }
}
