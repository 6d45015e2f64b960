package dev.errand.testkit.contract;

import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.RunEvent;
import dev.errand.RunListener;
import dev.errand.TaskContext;
import dev.errand.workflow.Workflow;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random workflows on real workers, with steps that fail once and workers that are lost. */
@Tag("properties")
abstract class WorkflowPropertyGroup extends EngineGroup {
  private static final Duration LEASE = Duration.ofMinutes(1);
  private static final int MOST_LOSSES = 3;

  private final AtomicReference<Duration> ahead = new AtomicReference<>(Duration.ZERO);
  private final InstantSource clock = () -> Instant.now().plus(ahead.get());
  private final Set<String> failed = ConcurrentHashMap.newKeySet();
  private final Set<String> succeeded = ConcurrentHashMap.newKeySet();

  /** The runs whose success a worker has heard the store confirm. */
  private final Set<String> finished = ConcurrentHashMap.newKeySet();

  private final List<String> repeated = new CopyOnWriteArrayList<>();
  private final List<PartitionedBackend> links = new CopyOnWriteArrayList<>();
  private final AtomicInteger losses = new AtomicInteger();

  WorkflowPropertyGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("dev.errand.testkit.contract.PropertyGroup#seeds")
  void workflowGivesWhatItsOracleDoesAndRepeatsNoFinishedStep(long seed) {
    PropertyGroup.withSeed(seed, () -> play(seed));
  }

  private void play(long seed) throws Exception {
    RandomWorkflow.Drawn drawn = RandomWorkflow.draw(seed);
    Set<String> expected = new HashSet<>();
    String result = drawn.oracle().value("seed " + seed, expected);
    Errand client = connectAt(clock);
    Run<String> run = client.submit(drawn.workflow().call("seed " + seed));

    try {
      eventually(
          () -> {
            if (links.size() == losses.get()
                && links.stream().allMatch(PartitionedBackend::isQuiet)) {
              ahead.set(LEASE.multipliedBy(2L * links.size()));
              startWorker(drawn.workflow(), seed);
            }
            client.admin().deadLetters().replay(run.id());
            assertThat(run.status().state()).isEqualTo(SUCCEEDED);
          });
    } finally {
      links.forEach(PartitionedBackend::mend);
    }

    assertThat(run.await(LONG)).isEqualTo(result);
    assertThat(succeeded).isEqualTo(expected);
    assertThat(repeated).as("the finished steps that ran again").isEmpty();
  }

  private void startWorker(Workflow<String, String> workflow, long seed) {
    PartitionedBackend link = new PartitionedBackend(timedBy(clock));
    int number = links.size();
    links.add(link);
    RunListener listener =
        event -> {
          if (event.kind() == RunEvent.Kind.SUCCEEDED) {
            finished.add(event.runId());
          }
        };
    connect(builder -> builder.backend(link).listener(listener))
        .worker()
        .handle(workflow)
        .handle(FlowGroup.TERM, (payload, context) -> execute(payload, context, seed, number))
        .concurrency(1 + Math.floorMod(seed, 4))
        .lease(LEASE)
        .start();
  }

  private String execute(String payload, TaskContext context, long seed, int worker)
      throws IOException {
    if (worker == losses.get() && finished.contains(context.runId())) {
      repeated.add(payload);
    }
    SplittableRandom dice = new SplittableRandom(31 * seed + payload.hashCode());
    if (payload.startsWith(RandomWorkflow.HOPELESS)
        || (dice.nextInt(5) == 0 && failed.add(payload))) {
      throw new IOException("failed " + payload);
    }
    if (dice.nextInt(5) == 0 && succeeded.add(payload) && worker < MOST_LOSSES) {
      links.get(worker).cut();
      losses.compareAndSet(worker, worker + 1);
    }
    succeeded.add(payload);
    return RandomWorkflow.resultOf(payload);
  }
}
