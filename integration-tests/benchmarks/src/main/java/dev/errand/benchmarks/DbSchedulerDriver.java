package dev.errand.benchmarks;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.SchedulerClient;
import com.github.kagkarlsson.scheduler.serializer.JacksonSerializer;
import com.github.kagkarlsson.scheduler.serializer.Serializer;
import com.github.kagkarlsson.scheduler.task.TaskInstance;
import com.github.kagkarlsson.scheduler.task.helper.OneTimeTask;
import com.github.kagkarlsson.scheduler.task.helper.Tasks;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeoutException;

/**
 * db-scheduler's work. It keeps no result: it deletes the row of a run that has succeeded. The
 * threads and limits are those of the fastest benchmark in its README on a small server.
 */
final class DbSchedulerDriver implements Driver {
  private static final String TABLE = "scheduled_tasks";
  private static final int THREADS = Integer.getInteger("threads", CONCURRENCY);
  private static final int POOL = Integer.getInteger("pool", 30);
  private static final double LOWER = Double.parseDouble(System.getProperty("lower", "2"));
  private static final double UPPER = Double.parseDouble(System.getProperty("upper", "6"));
  private static final Duration POLL = Duration.ofMillis(100);

  /** The columns that it requires, and its indexes but for the one that only priorities use. */
  private static final String SCHEMA =
      """
      CREATE TABLE scheduled_tasks (
        task_name TEXT NOT NULL, task_instance TEXT NOT NULL, task_data BYTEA,
        execution_time TIMESTAMPTZ NOT NULL, priority SMALLINT, version BIGINT NOT NULL,
        picked BOOLEAN NOT NULL, picked_by TEXT, last_heartbeat TIMESTAMPTZ,
        last_success TIMESTAMPTZ, last_failure TIMESTAMPTZ, consecutive_failures INT,
        PRIMARY KEY (task_name, task_instance));
      CREATE INDEX ON scheduled_tasks (execution_time);
      CREATE INDEX ON scheduled_tasks (last_heartbeat)""";

  private static final Serializer JSON = new JacksonSerializer(new ObjectMapper());

  private final String url;
  private final PeerDatabase database;
  private StartRecorder recorder = new StartRecorder(0);
  private final OneTimeTask<Payload> task =
      Tasks.oneTime("plain", Payload.class)
          .execute((instance, context) -> recorder.record(instance.getData().number()));

  DbSchedulerDriver(String url) throws SQLException {
    this.url = url;
    this.database = new PeerDatabase(url, POOL);
    database.execute(SCHEMA);
  }

  @Override
  public long submit(int runs) throws SQLException {
    SchedulerClient client =
        SchedulerClient.Builder.create(database.source(), task).serializer(JSON).build();
    long start = System.nanoTime();
    for (List<Payload> batch : Payload.batches(runs)) {
      client.scheduleBatch(
          batch.stream().<TaskInstance<?>>map(this::instance).toList(), Instant.now());
    }
    long nanos = System.nanoTime() - start;
    database.execute("ANALYZE " + TABLE);
    return nanos;
  }

  @Override
  public long drain(int runs) throws SQLException, InterruptedException, TimeoutException {
    recorder = new StartRecorder(runs);
    Scheduler scheduler =
        Scheduler.create(database.source(), task)
            .serializer(JSON)
            .threads(THREADS)
            .pollUsingLockAndFetch(LOWER, UPPER)
            .pollingInterval(POLL)
            .build();
    long start = System.nanoTime();
    scheduler.start();
    try {
      recorder.await();
      database.awaitNo(TABLE);
      return System.nanoTime() - start;
    } finally {
      scheduler.stop();
    }
  }

  @Override
  public long[] answer(Request request) throws Exception {
    return request.operation().equals("trickle")
        ? trickle(request.runs())
        : Driver.super.answer(request);
  }

  /** With every setting at its default, and a producer that has a pool of its own. */
  private long[] trickle(int runs) throws SQLException, InterruptedException, TimeoutException {
    recorder = new StartRecorder(runs);
    Scheduler scheduler = Scheduler.create(database.source(), task).build();
    try (PeerDatabase other = new PeerDatabase(url, 1)) {
      SchedulerClient client = SchedulerClient.Builder.create(other.source(), task).build();
      scheduler.start();
      long[] times =
          RandomArrivals.pickups(
              runs,
              payload -> client.scheduleIfNotExists(instance(payload), Instant.now()),
              recorder);
      database.awaitNo(TABLE);
      return times;
    } finally {
      scheduler.stop();
    }
  }

  @Override
  public void verify(int runs) throws SQLException {
    recorder.verify(runs);
    database.verifyCount(TABLE, 0);
  }

  @Override
  public void close() {
    database.close();
  }

  private TaskInstance<Payload> instance(Payload payload) {
    return task.instance(String.valueOf(payload.number()), payload);
  }
}
