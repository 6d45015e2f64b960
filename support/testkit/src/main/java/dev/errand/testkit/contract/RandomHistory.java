package dev.errand.testkit.contract;

import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.SCHEDULED;
import static dev.errand.RunState.WAITING;
import static dev.errand.testkit.contract.Bytes.bytes;

import dev.errand.FailureReason;
import dev.errand.RunState;
import dev.errand.spi.Backend;
import dev.errand.spi.Claim;
import dev.errand.spi.DeadLetterStore;
import dev.errand.spi.Exchange;
import dev.errand.spi.NewRun;
import dev.errand.spi.QueueStore;
import dev.errand.spi.RunStore;
import dev.errand.spi.Settlement;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * Makes a random sequence of requests (moves) to a store. Each move depends only on the seed and on
 * the answers so far, so two stores get the same requests for as long as they give the same
 * answers.
 */
final class RandomHistory {
  private static final long TICK = RandomCalls.TICK;
  private static final long LEASE = 120 * TICK;

  private final long seed;
  private final Random random;
  private final TaskStore store;
  private final ManualClock clock = new ManualClock();
  private final RandomCalls calls;
  private final LimitChecker limits = new LimitChecker();
  private final List<NewRun> submitted = new ArrayList<>();
  private final List<FakeWorker> workers = new ArrayList<>();
  private final Map<String, List<NewRun>> children = new LinkedHashMap<>();
  private final List<String> log = new ArrayList<>();
  private int sessions;

  RandomHistory(long seed, Backend backend, String namespace) {
    this.seed = seed;
    // Neighbouring seeds give similar first values.
    this.random = new Random(new SplittableRandom(seed).nextLong());
    this.calls = new RandomCalls(random);
    long deadLetterRetention = random.nextBoolean() ? 0 : 400 * TICK;
    this.store =
        backend.open(
            new StoreSettings(namespace, 240 * TICK, deadLetterRetention, Optional.of(clock)));
    for (int i = 0; i < 3; i++) {
      workers.add(newWorker());
    }
  }

  TaskStore store() {
    return store;
  }

  ManualClock clock() {
    return clock;
  }

  LimitChecker limits() {
    return limits;
  }

  List<String> ids() {
    return submitted.stream().map(NewRun::id).toList();
  }

  /** Makes one request, and returns a description of the request and its answer. */
  String move() {
    int dice = random.nextInt(100);
    String move;
    if (dice < 27 || submitted.isEmpty()) {
      move = submit();
    } else if (dice < 37 && calls.areRelated()) {
      move = actAsWorkflow(pick(workers));
    } else if (dice < 67) {
      move = exchange(pick(workers));
    } else if (dice < 79) {
      move = passTime();
    } else if (dice < 82) {
      move = kill(random.nextInt(workers.size()));
    } else if (dice < 86) {
      move = heartbeat(pick(workers));
    } else {
      move = operate();
    }
    log.add(log.size() + ". " + move);
    return move;
  }

  /** Everything that the store reports of its state, a line for each thing. */
  List<String> snapshot() {
    List<String> lines = new ArrayList<>();
    store.runs().read(ids(), RunStore.Detail.FULL).forEach(run -> lines.add(Transcript.of(run)));
    for (String queue : RandomCalls.QUEUES) {
      lines.add(Transcript.of(store.queues().info(queue)));
    }
    children.keySet().forEach(id -> lines.add(line("family", id, store.steps().read(id))));
    return lines;
  }

  /** Adds the seed and the moves to a failure. */
  AssertionError explain(Throwable failure) {
    return new AssertionError(
        "With the seed %s, after the moves below: %s%n%s"
            .formatted(seed, failure.getMessage(), String.join("\n", log)),
        failure);
  }

  private String submit() {
    List<NewRun> runs = new ArrayList<>();
    for (int i = random.nextInt(3); i >= 0; i--) {
      runs.add(calls.next(clock.millis()));
    }
    submitted.addAll(runs);
    return line("submit", runs, store.runs().submit(runs));
  }

  /** Acts as a workflow would, on a claim that may have been lost. */
  private String actAsWorkflow(FakeWorker worker) {
    List<Claim> claims = worker.claims.stream().filter(claim -> !claim.needsGates()).toList();
    if (claims.isEmpty()) {
      return exchange(worker);
    }
    Claim claim = pick(claims);
    List<NewRun> earlier = children.computeIfAbsent(claim.id(), id -> new ArrayList<>());
    if (random.nextInt(5) == 0) {
      byte[] note = bytes("at " + log.size());
      return line(
          "checkpoint", claim.id(), store.steps().checkpoint(claim.id(), claim.token(), note));
    }
    for (int i = random.nextInt(3); i > 0; i--) {
      NewRun child = calls.child();
      earlier.add(child);
      submitted.add(child);
    }
    String group = pick(List.of("g", "h"));
    boolean reopen = random.nextBoolean();
    List<NewRun> runs = List.copyOf(earlier);
    return line(
        "add",
        List.of(claim.id(), group, runs, reopen),
        store.steps().add(claim.id(), claim.token(), group, runs, reopen));
  }

  /** Suspends a run only while a child is open, so that something will wake it. */
  private Optional<Settlement> suspension(Claim claim) {
    return store
        .steps()
        .read(claim.id())
        .filter(family -> family.groups().values().stream().anyMatch(tally -> tally.open() > 0))
        .map(
            family ->
                new Settlement.Suspended(
                    claim.id(), claim.token(), family.version() - random.nextInt(5) / 4));
  }

  private String exchange(FakeWorker worker) {
    List<Exchange.Report> reports = new ArrayList<>();
    List<Settlement> settlements = new ArrayList<>();
    for (Claim claim : List.copyOf(worker.claims)) {
      if (random.nextInt(6) == 0) {
        reports.add(new Exchange.Report(claim.id(), claim.token(), bytes("at " + log.size())));
      }
      if (random.nextBoolean()) {
        settlements.add(settlement(claim));
        worker.claims.remove(claim);
        limits.ended(claim);
      }
    }
    List<Integer> shares = worker.spec.queues().stream().map(queue -> random.nextInt(3)).toList();
    Exchange request =
        new Exchange(
            log.size(),
            reports,
            settlements,
            shares,
            random.nextInt(shares.size()),
            worker.claims.isEmpty(),
            random.nextInt(4) > 0);
    Exchange.Reply reply = worker.session.exchange(request);
    worker.heardAt = clock.millis();
    for (Claim claim : reply.claims()) {
      // The store has taken back any earlier claim of the run.
      worker.claims.removeIf(earlier -> earlier.id().equals(claim.id()));
      worker.claims.add(claim);
      limits.started(claim, clock.millis());
    }
    return line(worker.name, request, reply) + (reply.registered() ? "" : ", " + heartbeat(worker));
  }

  private Settlement settlement(Claim claim) {
    String id = claim.id();
    long token = claim.token();
    byte[] note = bytes("at " + log.size());
    int dice = random.nextInt(20);
    Optional<Settlement> suspension =
        children.containsKey(id) && random.nextInt(3) > 0 ? suspension(claim) : Optional.empty();
    if (suspension.isPresent()) {
      return suspension.get();
    }
    if (claim.needsGates() && dice > 1) {
      return new Settlement.Limited(id, token, RandomCalls.gatesOf(claim.task(), claim.payload()));
    } else if (dice < 3) {
      return new Settlement.Released(id, token, TICK * random.nextInt(2) * random.nextInt(8));
    } else if (dice < 4) {
      return new Settlement.Dropped(id, token, note);
    } else if (dice < 8) {
      return new Settlement.Failed(id, token, FailureReason.NOT_RETRYABLE, note, dice > 4);
    } else if (dice < 13) {
      return new Settlement.Retried(id, token, note, TICK * random.nextInt(6));
    }
    return new Settlement.Succeeded(id, token, note);
  }

  private String passTime() {
    int dice = random.nextInt(40);
    long period = TICK * (dice == 0 ? 15_000 : dice < 8 ? 70 : 1 + random.nextInt(8));
    clock.advance(period);
    for (FakeWorker worker : workers) {
      if (worker.heardAt + worker.spec.lease() <= clock.millis()) {
        worker.claims.forEach(limits::ended);
      }
    }
    return "pass " + period + " ms to " + clock.millis();
  }

  private String kill(int index) {
    FakeWorker worker = workers.get(index);
    boolean leaves = random.nextBoolean();
    if (leaves) {
      worker.session.leave();
    }
    worker.claims.forEach(limits::ended);
    FakeWorker next = newWorker();
    workers.set(index, next);
    return line(worker.name + (leaves ? " leaves" : " dies"), next.name, next.spec);
  }

  private String heartbeat(FakeWorker worker) {
    worker.heardAt = clock.millis();
    return line("heartbeat", worker.name, worker.session.heartbeat(bytes(worker.name)));
  }

  private String operate() {
    String id = submitted.get(Math.max(0, submitted.size() - 1 - random.nextInt(15))).id();
    String queue = pick(RandomCalls.QUEUES);
    RunState state = pick(List.of(SCHEDULED, WAITING, QUEUED));
    return switch (random.nextInt(12)) {
      case 0, 1, 2, 3 -> line("cancel", id, store.runs().cancel(id));
      case 4 -> line("discard", id, store.queues().discard(List.of(id)));
      case 5, 6, 7 -> tendDeadLetters(id);
      case 8 -> line("list", List.of(queue, state), store.queues().runs(queue, state, 20));
      case 9 ->
          line("find", "k0", store.runs().find(pick(RandomCalls.TASKS), "k0"))
              + ", drained "
              + pick(workers).session.isDrained();
      default -> changeSetting(queue);
    };
  }

  private String tendDeadLetters(String anyId) {
    DeadLetterStore letters = store.deadLetters();
    List<DeadLetterStore.Position> dead = letters.list(DeadLetterStore.Position.START, 100);
    List<String> ids = List.of(dead.isEmpty() ? anyId : pick(dead).id());
    return Transcript.of(dead)
        + ", "
        + (random.nextInt(4) == 0
            ? line("purge", ids, letters.purge(ids))
            : line("replay", ids, letters.replay(ids)));
  }

  private String changeSetting(String queue) {
    QueueStore.Setting setting = pick(List.of(QueueStore.Setting.values()));
    long value =
        switch (setting) {
              case PAUSED -> 1;
              case MAX_LENGTH -> 8;
              case TIME_TO_LIVE -> 20 * TICK;
            }
            * random.nextInt(2);
    store.queues().set(queue, setting, value);
    return line("set " + queue, setting, value);
  }

  private FakeWorker newWorker() {
    sessions++;
    List<String> queues =
        random.nextInt(4) == 0 ? List.of(pick(RandomCalls.QUEUES)) : RandomCalls.QUEUES;
    List<String> tasks =
        random.nextInt(4) == 0 ? List.of(pick(RandomCalls.TASKS)) : RandomCalls.TASKS;
    // No two leases end together, as a store may recover those in either order.
    WorkerSpec spec = new WorkerSpec(queues, Set.copyOf(tasks), LEASE + sessions);
    FakeWorker worker = new FakeWorker("worker " + sessions, spec, store.workers().session(spec));
    log.add(log.size() + ". " + line("start", spec, heartbeat(worker)));
    return worker;
  }

  private <T> T pick(List<T> options) {
    return options.get(random.nextInt(options.size()));
  }

  private static String line(String move, Object request, Object answer) {
    return move + " " + Transcript.of(request) + " -> " + Transcript.of(answer);
  }

  /** A worker, with the claims that it believes it holds. */
  private static final class FakeWorker {
    final String name;
    final WorkerSpec spec;
    final WorkerSession session;
    final List<Claim> claims = new ArrayList<>();
    long heardAt;

    FakeWorker(String name, WorkerSpec spec, WorkerSession session) {
      this.name = name;
      this.spec = spec;
      this.session = session;
    }
  }
}
