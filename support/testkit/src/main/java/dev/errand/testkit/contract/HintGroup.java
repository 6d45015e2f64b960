package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Bytes.bytes;
import static dev.errand.testkit.contract.Gates.slots;
import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Subscription;
import dev.errand.spi.Claim;
import dev.errand.spi.DocumentStore;
import dev.errand.spi.HintListener;
import dev.errand.spi.QueueStore;
import dev.errand.spi.TaskStore;
import dev.errand.spi.Topic;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The hints that let workers and waiters block instead of polling. */
abstract class HintGroup extends StoreGroup {
  HintGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void newRunWakesAWorkerThatFoundNothing() {
    worker().claimAll();

    assertHints(Topic.WORK, QUEUE, () -> submit(run()));
  }

  @Test
  void earlierTimerWakesAWorker() {
    submit(run().delay(HOUR));
    worker().claimAll();

    assertHints(Topic.WORK, QUEUE, () -> submit(run().delay(MINUTE)));
  }

  @Test
  void runThatIsHandedBackWakesAWorker() {
    Session holder = worker();
    Claim claim = holder.claimOnly(submit(run()));
    worker().claimAll();

    assertHints(Topic.WORK, QUEUE, () -> holder.release(claim, 0));
  }

  @Test
  void resumedQueueWakesAWorker() {
    store.queues().set(QUEUE, QueueStore.Setting.PAUSED, 1);
    submit(run());
    worker().claimAll();

    assertHints(Topic.WORK, QUEUE, () -> store.queues().set(QUEUE, QueueStore.Setting.PAUSED, 0));
  }

  @Test
  void replayWakesAWorker() {
    String id = deadLetter(run());
    worker().claimAll();

    assertHints(Topic.WORK, QUEUE, () -> store.deadLetters().replay(List.of(id)));
  }

  @Test
  void freedLimitWakesAWorkerOnAnotherQueue() {
    Session holder = worker();
    Claim claim = holder.claimOnly(submit(run().gates(slots("g", 1))));
    submit(run().queue("other").gates(slots("g", 1)));
    worker(List.of("other"), TASK).claimAll();

    assertHints(
        Topic.WORK,
        "other",
        () -> {
          holder.succeed(claim);
          holder.catchUp();
        });
  }

  @Test
  void cancelOfAnExecutingRunSaysToStop() {
    String id = submit(run());
    worker().claimOnly(id);

    assertHints(Topic.STOP, id, () -> store.runs().cancel(id));
  }

  @ParameterizedTest
  @EnumSource(names = {"ENDED", "CHANGED"})
  void everyEndingIsHinted(Topic topic) {
    Session worker = worker();
    List<String> ids = submitMany(4, draft -> draft);
    List<Claim> claims = worker.claim(2);
    String expiring = submit(run().expiresAfter(SECOND));

    assertHints(topic, ids.get(0), () -> worker.succeed(claims.get(0)));
    assertHints(topic, ids.get(1), () -> worker.fail(claims.get(1)));
    assertHints(topic, ids.get(2), () -> store.runs().cancel(ids.get(2)));
    assertHints(topic, ids.get(3), () -> store.queues().discard(List.of(ids.get(3))));
    clock.advance(MINUTE);
    assertHints(topic, expiring, worker::catchUp);
  }

  @Test
  void claimProgressAndRetryAreHintedAsChanges() {
    Session worker = worker();
    String id = submit(run());
    List<Claim> claims = new ArrayList<>();

    assertHints(Topic.CHANGED, id, () -> claims.add(worker.claimOnly(id)));
    assertHints(Topic.CHANGED, id, () -> worker.report(claims.get(0), "half"));
    assertHints(Topic.CHANGED, id, () -> worker.retry(claims.get(0), MINUTE));
  }

  @Test
  void writeAndDeletionOfADocumentAreHinted() {
    DocumentStore documents = store.documents();

    assertHints(
        Topic.DOCUMENT,
        "things/a/b c",
        () -> documents.swap("things", "a/b c", DocumentStore.ABSENT, bytes("x"), List.of()));
    String version = documents.get("things", "a/b c").orElseThrow().version();
    assertHints(
        Topic.DOCUMENT,
        "things/a/b c",
        () -> documents.swap("things", "a/b c", version, null, List.of()));
  }

  @Test
  void closingOneSubscriptionLeavesTheOthers() {
    Heard closed = new Heard();
    Heard kept = new Heard();
    Subscription subscription = store.subscribe(Topic.ENDED, closed);
    sandbox.closing(store.subscribe(Topic.ENDED, kept));
    subscription.close();
    String id = submit(run());

    store.runs().cancel(id);

    kept.await(id);
    assertThat(closed.subjects).isEmpty();
  }

  @Test
  void hintsStayInTheirNamespace() {
    TaskStore other = open(sandbox.newNamespace(), RETENTION, 0);
    Heard heard = new Heard();
    sandbox.closing(other.subscribe(Topic.ENDED, heard));
    String foreign = submit(run());
    store.runs().cancel(foreign);
    RunBuilder own = run();
    other.runs().submit(List.of(own.build()));

    other.runs().cancel(own.id());

    heard.await(own.id());
    assertThat(heard.subjects).doesNotContain(foreign);
  }

  /** Listens through a new client, which cannot have heard of any earlier change. */
  private void assertHints(Topic topic, String subject, Runnable change) {
    Heard heard = new Heard();
    sandbox.closing(open(namespace, RETENTION, 0).subscribe(topic, heard));
    change.run();
    heard.await(subject);
  }

  private static final class Heard implements HintListener {
    final Set<String> subjects = ConcurrentHashMap.newKeySet();

    @Override
    public void hinted(List<String> hinted) {
      subjects.addAll(hinted);
    }

    /** No connection breaks here, so this does not stand in for a hint. */
    @Override
    public void missed() {}

    void await(String subject) {
      eventually(() -> assertThat(subjects).contains(subject));
    }
  }
}
