package dev.errand.core.internal.admin;

import dev.errand.ErrandException;
import dev.errand.RunEvent;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.admin.DeadLetters;
import dev.errand.admin.Page;
import dev.errand.core.internal.data.RunReader;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.platform.Ids;
import dev.errand.core.internal.run.StatusList;
import dev.errand.core.internal.run.StoredRunStatus;
import dev.errand.core.internal.transport.DeadLetterQueue;
import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import dev.errand.spi.Change;
import dev.errand.spi.DeadLetterStore;
import dev.errand.spi.DeadLetterStore.Position;
import dev.errand.spi.Notice;
import dev.errand.spi.ResultStore;
import dev.errand.spi.StepStore;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Lists, replays and purges dead letters, a bounded batch at a time. On a transport alone each
 * batch would be a walk of the whole {@link DeadLetterQueue}, so that class serves a request in one
 * walk.
 */
final class DeadLetterAdmin implements DeadLetters {
  private static final int BATCH = 500;

  private final Engine engine;
  private final FamilyReader family;

  DeadLetterAdmin(Engine engine) {
    this.engine = engine;
    this.family = new FamilyReader(engine.store);
  }

  @Override
  public long count() {
    return store().count();
  }

  @Override
  public Page<RunStatus> list(int size) {
    return page(size, Position.START);
  }

  @Override
  public Page<RunStatus> list(int size, String cursor) {
    int dash = cursor.indexOf('-');
    if (!cursor.matches("[0-9]{1,15}-.*") || !Ids.isId(cursor.substring(dash + 1))) {
      throw new IllegalArgumentException(
          "The cursor " + Text.quote(cursor) + " is not from a page.");
    }
    return page(
        size, new Position(Long.parseLong(cursor.substring(0, dash)), cursor.substring(dash + 1)));
  }

  @Override
  public Optional<RunStatus> get(String id) {
    return engine
        .read(id, RunReader.EVERYTHING)
        .filter(run -> run.state() == RunState.FAILED && !family.isNoDeadLetter(id))
        .map(stored -> StoredRunStatus.of(engine, stored));
  }

  @Override
  public boolean replay(String id) {
    if (!Ids.isId(id)) {
      return false;
    }
    if (family.abandonedSteps(List.of(id)).contains(id) && get(id).isPresent()) {
      throw new ErrandException(
          "Run %s is a step that its workflow has gone on without, so it cannot be replayed. Purge it."
              .formatted(id));
    }
    Change change = replayBatch(List.of(id)).get(0);
    if (change == Change.KEY_TAKEN) {
      throw new ErrandException(
          "Run " + id + " cannot be replayed while another run holds its key.");
    }
    return change == Change.DONE;
  }

  @Override
  public long replayAll() {
    return store() instanceof DeadLetterQueue queue
        ? queue.replayAll(engine.store.now(), this::announceReplayed)
        : changeAll(this::replayThoseNeeded);
  }

  private List<Change> replayThoseNeeded(List<String> ids) {
    Set<String> abandoned = family.abandonedSteps(ids);
    return replayBatch(ids.stream().filter(id -> !abandoned.contains(id)).toList());
  }

  @Override
  public boolean purge(String id) {
    return Ids.isId(id) && purgeBatch(List.of(id)).get(0) == Change.DONE;
  }

  @Override
  public long purgeAll() {
    return store() instanceof DeadLetterQueue queue
        ? queue.purgeAll(engine.store.now())
        : changeAll(this::purgeBatch);
  }

  private Page<RunStatus> page(int size, Position after) {
    Checks.between("page size", size, 1, 1000);
    if (store() instanceof DeadLetterQueue queue) {
      // One walk of the queue, where the code below would need three or more.
      NavigableMap<Position, RunStatus> found =
          queue.list(after, size + 1, StatusList.of(engine)::statusOf);
      boolean more = found.size() > size;
      if (more) {
        found.pollLastEntry();
      }
      return new Page<>(
          List.copyOf(found.values()), more ? cursorAt(found.lastKey()) : Optional.empty());
    }
    List<Position> positions = store().list(after, size);
    List<RunStatus> runs =
        StatusList.read(engine, ids(positions), run -> run.state() == RunState.FAILED);
    Position last = positions.isEmpty() ? after : positions.get(positions.size() - 1);
    boolean more = positions.size() == size && !store().list(last, 1).isEmpty();
    return new Page<>(runs, more ? cursorAt(last) : Optional.empty());
  }

  private static Optional<String> cursorAt(Position last) {
    return Optional.of(last.endedAt() + "-" + last.id());
  }

  private List<Change> replayBatch(List<String> ids) {
    if (store() instanceof DeadLetterQueue queue) {
      return queue.replay(ids, this::announceReplayed);
    }
    List<Change> changes = store().replay(ids);
    engine.announce(RunEvent.Kind.REPLAYED, changed(ids, changes));
    return changes;
  }

  /** {@link Engine#announce} would read the run, which a transport cannot do once it is queued. */
  private void announceReplayed(Notice run) {
    if (engine.events.hasConsumers()) {
      engine.events.emit(RunEvent.Kind.REPLAYED, run.id(), run.task(), run.queue(), 0, "", null);
    }
  }

  /**
   * The history goes first, so that a failure leaves the dead letter, and the purge can be
   * repeated. It goes last too, since a worker may have copied the run in between.
   */
  private List<Change> purgeBatch(List<String> ids) {
    if (engine.archiver == null) {
      return store().purge(ids);
    }
    ResultStore history = engine.archiver.results();
    Set<String> failed = new HashSet<>();
    engine.runs.stream(ids, RunReader.HEADER)
        .filter(run -> run.state() == RunState.FAILED)
        .forEach(run -> failed.add(run.id()));
    family.members(ids).filter(StepStore.Member::handled).forEach(run -> failed.remove(run.id()));
    family.forEachGeneration(List.copyOf(failed), history::delete);
    List<Change> changes = store().purge(ids);
    history.delete(changed(ids, changes));
    return changes;
  }

  private static List<String> changed(List<String> ids, List<Change> changes) {
    return IntStream.range(0, ids.size())
        .filter(i -> changes.get(i) == Change.DONE)
        .mapToObj(ids::get)
        .toList();
  }

  /** The time and the count at the start keep it from chasing runs that fail meanwhile. */
  private long changeAll(Function<List<String>, List<Change>> change) {
    long left = store().count();
    long start = engine.store.now();
    long done = 0;
    Position after = Position.START;
    while (left > 0) {
      List<Position> batch =
          store().list(after, (int) Math.min(BATCH, left)).stream()
              .filter(position -> position.endedAt() <= start)
              .toList();
      if (batch.isEmpty()) {
        break;
      }
      done += Collections.frequency(change.apply(ids(batch)), Change.DONE);
      left -= batch.size();
      after = batch.get(batch.size() - 1);
    }
    return done;
  }

  private static List<String> ids(List<Position> positions) {
    return positions.stream().map(Position::id).toList();
  }

  /** Not kept, since asking for it connects a client that connects late. */
  private DeadLetterStore store() {
    return engine.store.deadLetters();
  }
}
