package dev.errand.core.internal.worker;

import static java.util.Objects.requireNonNull;

import dev.errand.Feature;
import dev.errand.Retry;
import dev.errand.Schedule;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.Worker;
import dev.errand.WorkerService;
import dev.errand.core.internal.attempt.Binding;
import dev.errand.core.internal.attempt.BuiltInHandlers;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.platform.Threads;
import dev.errand.core.internal.schedule.ScheduleDefinition;
import dev.errand.core.internal.workflow.WorkflowDriver;
import dev.errand.internal.Action;
import dev.errand.internal.Checks;
import dev.errand.internal.TestHarness;
import dev.errand.internal.Text;
import dev.errand.workflow.Workflow;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ThreadFactory;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks a worker's description, and starts the worker. */
public final class WorkerBuilder implements Worker.Builder {
  private static final Duration MIN_LEASE = Duration.ofMillis(100);

  private final Engine engine;
  private final Workers workers;
  private final Map<String, Binding<?, ?>> bindings = new HashMap<>();
  private final Set<Workflow<?, ?>> workflows = new HashSet<>();
  private final Set<String> taskQueues = new HashSet<>();
  private final Map<String, Integer> weights = new HashMap<>();
  private final List<WorkerService> services = new ArrayList<>();
  private final Map<String, ScheduleDefinition> schedules = new HashMap<>();
  private @Nullable Set<String> onlyQueues;
  private int concurrency = 16;
  private int prefetch = -1;
  private Duration lease = Duration.ofSeconds(30);
  private Duration gracePeriod = Duration.ofSeconds(25);
  private boolean closeOnShutdown = true;
  private @Nullable String workerName;
  private @Nullable ThreadFactory threadFactory;
  private @Nullable Retry defaultRetry;
  private @Nullable Duration defaultTimeout;

  public WorkerBuilder(Engine engine, Workers workers) {
    this.engine = engine;
    this.workers = workers;
  }

  @Override
  public <P, R> Worker.Builder handle(Task<P, R> task, TaskHandler<P, R> handler) {
    if (!task.limits().isEmpty()) {
      engine.features.require(Feature.LIMITS, "The limit of the task " + Text.quote(task.name()));
    }
    return bind(new Binding<>(task, requireNonNull(handler, "handler")));
  }

  @Override
  public Worker.Builder handle(Workflow<?, ?> workflow) {
    engine.features.require(Feature.WORKFLOWS, "The workflow " + Text.quote(workflow.name()));
    if (!workflows.contains(workflow)) {
      bindWorkflow(workflow);
    }
    return this;
  }

  private <P, R> void bindWorkflow(Workflow<P, R> workflow) {
    WorkflowDriver<P, R> driver = new WorkflowDriver<>(engine, workflow);
    bind(new Binding<>(workflow.task(), null, driver));
    workflows.add(workflow);
    driver.targets().forEach(this::bindTarget);
  }

  private <I, O> void bindTarget(Action.Target<I, O> target) {
    if (target.handler() != null) {
      handle(target.task(), target.handler());
    } else if (target.workflow() != null) {
      handle(target.workflow());
    }
  }

  private Worker.Builder bind(Binding<?, ?> binding) {
    Task<?, ?> task = binding.task();
    List<String> names = Stream.concat(Stream.of(task.name()), task.aliases().stream()).toList();
    for (String name : names) {
      if (bindings.containsKey(name)) {
        throw new IllegalArgumentException(
            "The task name " + Text.quote(name) + " has a handler already.");
      }
    }
    names.forEach(name -> bindings.put(name, binding));
    taskQueues.add(task.queue());
    return this;
  }

  @Override
  public Worker.Builder schedule(Schedule schedule) {
    engine.features.require(Feature.SCHEDULES, "The schedule " + Text.quote(schedule.name()));
    ScheduleDefinition definition = ScheduleDefinition.of(engine.calls, schedule);
    if (schedules.putIfAbsent(schedule.name(), definition) != null) {
      throw new IllegalArgumentException(
          "The worker has a schedule named " + Text.quote(schedule.name()) + " already.");
    }
    return this;
  }

  @Override
  public Worker.Builder concurrency(int handlers) {
    concurrency = Checks.atLeastOne("concurrency", handlers);
    return this;
  }

  @Override
  public Worker.Builder prefetch(int runs) {
    this.prefetch = Checks.between("prefetch", runs, 0, Integer.MAX_VALUE);
    return this;
  }

  @Override
  public Worker.Builder queue(String name, int weight) {
    weights.put(Checks.name("queue name", name), Checks.atLeastOne("weight", weight));
    return this;
  }

  @Override
  public Worker.Builder onlyQueues(String... names) {
    Checks.atLeastOne("number of queues", names.length);
    onlyQueues =
        Arrays.stream(names)
            .map(name -> Checks.name("queue name", name))
            .collect(Collectors.toSet());
    return this;
  }

  @Override
  public Worker.Builder lease(Duration period) {
    if (Checks.notNegative("lease", period).compareTo(MIN_LEASE) < 0) {
      throw new IllegalArgumentException(
          "The lease is " + period + ". It must be at least 100 ms.");
    }
    lease = Checks.positive("lease", period);
    return this;
  }

  @Override
  public Worker.Builder gracePeriod(Duration period) {
    this.gracePeriod = Checks.notNegative("grace period", period);
    return this;
  }

  @Override
  public Worker.Builder service(WorkerService service) {
    services.add(requireNonNull(service, "service"));
    return this;
  }

  @Override
  public Worker.Builder closeOnShutdown(boolean close) {
    this.closeOnShutdown = close;
    return this;
  }

  @Override
  public Worker.Builder name(String name) {
    workerName = Checks.name("worker name", name);
    return this;
  }

  @Override
  public Worker.Builder threadFactory(ThreadFactory factory) {
    threadFactory = requireNonNull(factory, "factory");
    return this;
  }

  @Override
  public Worker.Builder defaultRetry(Retry retry) {
    defaultRetry = requireNonNull(retry, "retry");
    return this;
  }

  @Override
  public Worker.Builder defaultTimeout(Duration timeout) {
    defaultTimeout = Checks.positive("default timeout", timeout);
    return this;
  }

  @Override
  public Worker start() {
    if (bindings.isEmpty() && weights.isEmpty() && onlyQueues == null) {
      throw new IllegalStateException(
          "The worker has no task. Call handle(...) before start(), or name a queue for the"
              + " built-in tasks alone.");
    }
    Map<String, Integer> queues = new TreeMap<>();
    Stream<String> served =
        onlyQueues != null
            ? onlyQueues.stream()
            : Stream.concat(taskQueues.stream(), weights.keySet().stream());
    served.forEach(queue -> queues.put(queue, weights.getOrDefault(queue, 1)));
    return workers.start(
        new WorkerSettings(
            workerName,
            threadFactory == null ? Threads.daemons("errand-handler") : threadFactory,
            BuiltInHandlers.addTo(bindingsWithDefaults(), queues.keySet(), engine),
            Map.copyOf(schedules),
            queues,
            List.copyOf(services),
            concurrency,
            engine.harness == null ? prefetch : 0,
            engine.harness == null ? lease : TestHarness.CENTURY,
            gracePeriod,
            closeOnShutdown));
  }

  /** Applies the default retry and timeout. A task's aliases keep sharing one binding. */
  private Map<String, Binding<?, ?>> bindingsWithDefaults() {
    Map<Binding<?, ?>, Binding<?, ?>> changed = new HashMap<>();
    Map<String, Binding<?, ?>> all = new HashMap<>(bindings);
    all.replaceAll((name, binding) -> changed.computeIfAbsent(binding, this::withDefaults));
    return all;
  }

  /** A workflow is left as it is: its timeout would bound all of its steps together. */
  private <P, R> Binding<P, R> withDefaults(Binding<P, R> binding) {
    if (binding.handler() == null) {
      return binding;
    }
    Task<P, R> task = binding.task();
    if (defaultRetry != null && !task.hasOwnRetry()) {
      task = task.withRetry(defaultRetry);
    }
    if (defaultTimeout != null && task.timeout().isEmpty()) {
      task = task.withTimeout(defaultTimeout);
    }
    return new Binding<>(task, binding.handler());
  }
}
