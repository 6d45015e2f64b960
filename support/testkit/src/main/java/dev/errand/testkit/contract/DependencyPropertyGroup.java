package dev.errand.testkit.contract;

import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.FAILED;
import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.RUNNING;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.RunState.WAITING;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.RunState;
import dev.errand.spi.Change;
import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import dev.errand.spi.RunStore;
import dev.errand.spi.StoredRun;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random graphs of dependencies, compared after each move with a {@link DependencyGraph}. */
@Tag("properties")
abstract class DependencyPropertyGroup extends StoreGroup {
  private static final int MOVES = 120;

  private final DependencyGraph graph = new DependencyGraph();
  private final List<Claim> claims = new ArrayList<>();
  private final Set<String> lost = new HashSet<>();
  private Session worker = mortalWorker();

  DependencyPropertyGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("dev.errand.testkit.contract.PropertyGroup#seeds")
  void everyRunIsInTheStateThatItsDependenciesGiveIt(long seed) {
    PropertyGroup.withSeed(seed, () -> play(seed));
  }

  private void play(long seed) {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    for (int i = 0; i < MOVES; i++) {
      move(random);
      assertThat(states()).as("move %s", i).isEqualTo(graph.states());
    }

    finishEveryRun();
    assertThat(states()).isEqualTo(graph.states());
    assertThat(states().values()).isSubsetOf(SUCCEEDED, CANCELLED);
    clock.advance(RETENTION + 1);
    worker.catchUp();
    assertThat(states()).as("the runs left after the retention").isEmpty();
  }

  private void move(Random random) {
    int dice = random.nextInt(100);
    if (dice < 30) {
      add(random);
    } else if (dice < 55) {
      claim(1 + random.nextInt(3));
    } else if (dice < 85 && !claims.isEmpty()) {
      settle(claims.remove(random.nextInt(claims.size())), random.nextInt(5));
    } else if (dice < 92) {
      pick(FAILED, random).ifPresent(this::replay);
    } else if (dice < 94) {
      pick(random.nextBoolean() ? WAITING : QUEUED, random).ifPresent(this::cancel);
    } else {
      loseWorker();
    }
  }

  private void add(Random random) {
    List<String> ids = graph.ids();
    List<String> upstream =
        random
            .ints(ids.isEmpty() ? 0 : random.nextInt(4), 0, Math.max(1, Math.min(ids.size(), 8)))
            .distinct()
            .mapToObj(back -> ids.get(ids.size() - 1 - back))
            .toList();
    graph.add(submit(run().dependsOn(upstream.toArray(String[]::new))), upstream);
  }

  private void claim(int wanted) {
    List<String> ready = graph.in(QUEUED);
    for (Claim claim : worker.claim(wanted)) {
      assertThat(ready).as("the runs that may start").contains(claim.id());
      graph.set(claim.id(), RUNNING);
      claims.add(claim);
    }
  }

  private void settle(Claim claim, int dice) {
    if (dice == 0) {
      worker.retry(claim, 0);
      graph.reset(claim.id());
    } else if (dice == 1) {
      worker.fail(claim);
      graph.set(claim.id(), FAILED);
    } else {
      worker.succeed(claim);
      graph.set(claim.id(), SUCCEEDED);
    }
  }

  private void replay(String id) {
    assertThat(store.deadLetters().replay(List.of(id))).containsExactly(Change.DONE);
    graph.reset(id);
  }

  private void cancel(String id) {
    assertThat(store.runs().cancel(id)).isEqualTo(Change.DONE);
    graph.set(id, CANCELLED);
  }

  /** No run loses two workers, which would change how it is claimed. */
  private void loseWorker() {
    if (claims.stream().anyMatch(claim -> lost.contains(claim.id()))) {
      return;
    }
    Session frozen = worker;
    outliveLease();
    worker = mortalWorker();
    worker.catchUp();
    for (Claim claim : claims) {
      assertThat(frozen.succeed(claim)).as("a late outcome").isEmpty();
      lost.add(claim.id());
      graph.reset(claim.id());
    }
    claims.clear();
  }

  private void finishEveryRun() {
    graph.in(FAILED).forEach(this::replay);
    do {
      claims.forEach(claim -> settle(claim, 2));
      claims.clear();
      claim(Exchange.MOST);
    } while (!claims.isEmpty());
  }

  private Optional<String> pick(RunState state, Random random) {
    List<String> ids = graph.in(state);
    return ids.isEmpty() ? Optional.empty() : Optional.of(ids.get(random.nextInt(ids.size())));
  }

  private Map<String, RunState> states() {
    return store.runs().read(graph.ids(), RunStore.Detail.OUTCOME).stream()
        .collect(Collectors.toMap(StoredRun::id, StoredRun::state));
  }
}
