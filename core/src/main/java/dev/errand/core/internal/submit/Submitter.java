package dev.errand.core.internal.submit;

import dev.errand.Call;
import dev.errand.Disposition;
import dev.errand.Feature;
import dev.errand.QueueFullException;
import dev.errand.Run;
import dev.errand.SubmitMiddleware;
import dev.errand.admin.Strike;
import dev.errand.core.internal.data.Json;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.run.RefusedRun;
import dev.errand.core.internal.run.RunHandle;
import dev.errand.core.internal.run.UntrackedRun;
import dev.errand.internal.WorkflowTasks;
import dev.errand.spi.NewRun;
import dev.errand.spi.Receipt;
import dev.errand.spi.TaskStore;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Takes calls through the middleware to the store, and makes their handles. */
public final class Submitter {
  private final Engine engine;
  private final SubmitPath path;

  /** Submits straight to the store. */
  public Submitter(Engine engine) {
    this(engine, new DirectSubmitPath(engine));
  }

  /** Submits inside the application's transaction. */
  public Submitter(Engine engine, Connection transaction) {
    this(engine, new TransactionSubmitPath(engine, transaction));
  }

  private Submitter(Engine engine, SubmitPath path) {
    this.engine = engine;
    this.path = path;
  }

  @SuppressWarnings("unchecked") // Each run has the result type of its call, and Run is covariant.
  public <R> List<Run<R>> submitAll(List<? extends Call<? extends R>> calls) {
    engine.checkOpen();
    List<?> runs = invokeChain(0, List.copyOf(calls));
    return (List<Run<R>>) runs;
  }

  private List<Run<?>> invokeChain(int index, List<Call<?>> calls) {
    List<SubmitMiddleware> middleware = engine.extensions.aroundSubmit();
    if (index == middleware.size()) {
      return store(calls);
    }
    List<Run<?>> runs =
        middleware.get(index).around(calls, next -> invokeChain(index + 1, List.copyOf(next)));
    if (runs.size() != calls.size()) {
      throw new IllegalStateException(
          "Submit middleware gave %s runs for %s calls.".formatted(runs.size(), calls.size()));
    }
    return runs;
  }

  private List<Run<?>> store(List<Call<?>> calls) {
    calls.forEach(this::checkSupported);
    Optional<TaskStore> view = path.view();
    List<NewRun> prepared = engine.calls.prepare(calls, view.orElse(engine.store));
    engine.extensions.routed(prepared);
    engine.dependencies.check(prepared, path::submitted, view);
    List<Receipt> receipts =
        prepared.isEmpty() ? List.of() : submitUnlessStruck(calls, prepared, view);
    List<Run<?>> runs = new ArrayList<>(receipts.size());
    for (int i = 0; i < receipts.size(); i++) {
      runs.add(handle(calls.get(i), prepared.get(i), receipts.get(i)));
    }
    if (runs.size() < calls.size()) {
      throw new QueueFullException(prepared.get(runs.size()).queue(), runs);
    }
    return Collections.unmodifiableList(runs);
  }

  private void checkSupported(Call<?> call) {
    if (!call.options().dependencies().isEmpty()) {
      engine.features.require(Feature.DEPENDENCIES, "A dependency");
    }
    if (!engine.features.has(Feature.WORKFLOWS)
        && call.task().filter(WorkflowTasks::contains).isPresent()) {
      throw engine.features.refusal(Feature.WORKFLOWS, "A workflow");
    }
  }

  /**
   * Submits the calls that match no strike, and returns receipts for struck and stored calls in the
   * order of the calls.
   */
  private List<Receipt> submitUnlessStruck(
      List<Call<?>> calls, List<NewRun> prepared, Optional<TaskStore> view) {
    List<Strike> strikes =
        view.isPresent()
            ? engine.strikes.inForce(view.get(), engine.callbacks)
            : engine.strikes.inForce();
    if (strikes.isEmpty()) {
      return path.submit(prepared);
    }
    BitSet struck = new BitSet();
    List<NewRun> allowed = new ArrayList<>();
    for (int i = 0; i < prepared.size(); i++) {
      if (engine.strikes.matches(strikes, calls.get(i), prepared.get(i))) {
        struck.set(i);
      } else {
        allowed.add(prepared.get(i));
      }
    }
    Iterator<Receipt> stored =
        allowed.isEmpty() ? Collections.emptyIterator() : path.submit(allowed).iterator();
    List<Receipt> receipts = new ArrayList<>(prepared.size());
    for (int i = 0; i < prepared.size() && (struck.get(i) || stored.hasNext()); i++) {
      receipts.add(
          struck.get(i) ? new Receipt(prepared.get(i).id(), Disposition.STRUCK) : stored.next());
    }
    return receipts;
  }

  private <R> Run<R> handle(Call<R> call, NewRun run, Receipt receipt) {
    engine.events.submitted(run, receipt);
    if (!engine.features.has(Feature.RESULTS)) {
      return new UntrackedRun<>(engine.features, receipt.id(), receipt.disposition());
    }
    Json.Reader<R> reader = engine.calls.resultReader(call);
    Function<Receipt, Run<R>> handleFactory =
        given ->
            switch (given.disposition()) {
              case DROPPED, STRUCK -> new RefusedRun<>(engine, run, given.disposition());
              default -> new RunHandle<>(engine, given.id(), given.disposition(), reader);
            };
    return path.handle(run, receipt, handleFactory);
  }
}
