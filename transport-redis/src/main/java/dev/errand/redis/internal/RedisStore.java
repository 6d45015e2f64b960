package dev.errand.redis.internal;

import dev.errand.Subscription;
import dev.errand.spi.DeadLetterStore;
import dev.errand.spi.DocumentStore;
import dev.errand.spi.EndingStore;
import dev.errand.spi.HintListener;
import dev.errand.spi.InspectionStore;
import dev.errand.spi.QueueStore;
import dev.errand.spi.RunStore;
import dev.errand.spi.StepStore;
import dev.errand.spi.TaskStore;
import dev.errand.spi.Topic;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import dev.errand.spi.WorkerStore;
import java.time.InstantSource;
import java.util.List;

/** A namespace on Redis. */
final class RedisStore implements TaskStore, WorkerStore {
  private final Namespace namespace;
  private final RunStore runs;

  RedisStore(Namespace namespace) {
    this.namespace = namespace;
    this.runs = new RedisRuns(namespace);
  }

  @Override
  public RunStore runs() {
    return runs;
  }

  @Override
  public WorkerStore workers() {
    return this;
  }

  @Override
  public StepStore steps() {
    return new RedisSteps(namespace);
  }

  @Override
  public DeadLetterStore deadLetters() {
    return new RedisDeadLetters(namespace);
  }

  @Override
  public QueueStore queues() {
    return new RedisQueues(namespace);
  }

  @Override
  public DocumentStore documents() {
    return new RedisDocuments(namespace);
  }

  @Override
  public InspectionStore inspection() {
    return new RedisInspection(namespace);
  }

  @Override
  public EndingStore endings() {
    return new RedisEndings(namespace);
  }

  @Override
  public WorkerSession session(WorkerSpec spec) {
    return new RedisSession(namespace, spec);
  }

  @Override
  public List<byte[]> live() {
    return namespace.run("workers", RequestWriter.of(0)).rest(Reply::bytes);
  }

  @Override
  public long now() {
    return namespace
        .settings
        .clock()
        .map(InstantSource::millis)
        .orElseGet(() -> namespace.run("open", RequestWriter.of(0)).number());
  }

  @Override
  public Subscription subscribe(Topic topic, HintListener listener) {
    return namespace.subscribe(topic, listener);
  }

  @Override
  public void close() {
    namespace.close();
  }
}
