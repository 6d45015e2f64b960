package dev.errand.rules;

import dev.errand.spi.DeadLetterStore;
import dev.errand.spi.DocumentStore;
import dev.errand.spi.EndingStore;
import dev.errand.spi.InspectionStore;
import dev.errand.spi.NewRun;
import dev.errand.spi.QueueStore;
import dev.errand.spi.Receipt;
import dev.errand.spi.RunStore;
import dev.errand.spi.StepStore;
import dev.errand.spi.TaskStore;
import dev.errand.spi.WorkerStore;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/** A store that runs the rules on a {@link Storage}. Each call is one {@link Operation}. */
public abstract class RulesStore implements TaskStore, WorkerStore {
  private final RunStore runs = new AtomicRunStore(this);
  private final DeadLetterStore deadLetters = new AtomicDeadLetterStore(this);
  private final StepStore steps = new AtomicStepStore(this);
  private final QueueStore queues = new AtomicQueueStore(this);
  private final DocumentStore documents = new AtomicDocumentStore(this);
  private final EndingStore endings = new AtomicEndingStore(this);

  /** For subclasses. */
  protected RulesStore() {}

  /**
   * Applies a rule in an operation of its own. It may be tried more than once, and takes effect
   * once.
   */
  protected abstract <T> T apply(Function<Operation, T> rule);

  /**
   * As {@link #apply}, for a rule whose answer does not depend on which runs have been submitted,
   * apart from those with these ids. A store with an inbox, as on SQL, need not first accept the
   * other calls in the inbox.
   */
  protected <T> T applyToRuns(List<String> ids, Function<Operation, T> rule) {
    return apply(rule);
  }

  /** See {@link RunStore#submit}. */
  protected List<Receipt> submit(List<NewRun> calls) {
    return applyAndPropagate(operation -> operation.runs().submit(calls));
  }

  @Override
  public final RunStore runs() {
    return runs;
  }

  @Override
  public final WorkerStore workers() {
    return this;
  }

  @Override
  public final DeadLetterStore deadLetters() {
    return deadLetters;
  }

  @Override
  public final StepStore steps() {
    return steps;
  }

  @Override
  public final QueueStore queues() {
    return queues;
  }

  @Override
  public final DocumentStore documents() {
    return documents;
  }

  @Override
  public final InspectionStore inspection() {
    return new AtomicInspectionStore(this);
  }

  @Override
  public final EndingStore endings() {
    return endings;
  }

  @Override
  public final List<byte[]> live() {
    return applyToRuns(List.of(), Operation::liveWorkers);
  }

  /**
   * Applies a rule, and then propagates its change to all dependents and children in further
   * operations, since no worker may be running to do that.
   */
  protected final <T> T applyAndPropagate(Function<Operation, T> rule) {
    return finish(apply(operation -> withPropagation(operation, rule.apply(operation))));
  }

  /** Begins to propagate an operation's change, inside that operation. */
  protected static <T> Applied<T> withPropagation(Operation operation, T answer) {
    return new Applied<>(answer, operation.needsPropagation() && operation.propagate());
  }

  /** Propagates what an operation has left, in further operations, and gives its answer. */
  protected final <T> T finish(Applied<T> applied) {
    boolean unfinished = applied.unfinished;
    while (unfinished) {
      unfinished = apply(Operation::propagate);
    }
    return applied.answer;
  }

  /** As {@link #applyAndPropagate(Function)}, for a rule with no answer. */
  final void perform(Consumer<Operation> rule) {
    applyAndPropagate(
        operation -> {
          rule.accept(operation);
          return true;
        });
  }

  /**
   * What an operation came to.
   *
   * @param answer what its rule gave
   * @param unfinished whether dependents or children have still to hear of its change
   * @param <T> the type of the answer
   */
  protected record Applied<T>(T answer, boolean unfinished) {}
}
