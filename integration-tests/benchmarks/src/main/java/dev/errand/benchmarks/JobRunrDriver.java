package dev.errand.benchmarks;

import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.jobrunr.jobs.lambdas.JobRequest;
import org.jobrunr.jobs.lambdas.JobRequestHandler;
import org.jobrunr.jobs.mappers.JobMapper;
import org.jobrunr.scheduling.JobRequestScheduler;
import org.jobrunr.server.BackgroundJobServer;
import org.jobrunr.server.BackgroundJobServerConfiguration;
import org.jobrunr.server.JobActivator;
import org.jobrunr.storage.StorageProvider;
import org.jobrunr.storage.sql.postgres.PostgresStorageProvider;
import org.jobrunr.utils.mapper.JsonMapper;
import org.jobrunr.utils.mapper.jackson.JacksonJsonMapper;

/** JobRunr's work, through job requests, which spare it the analysis of a lambda's bytecode. */
final class JobRunrDriver implements Driver {
  private static final String TABLE = "jobrunr_jobs";
  private static final int THREADS = Integer.getInteger("threads", CONCURRENCY);
  private static final int POOL = Integer.getInteger("pool", 30);

  /** The shortest that it accepts. While jobs wait, it fetches whenever one ends. */
  private static final Duration POLL = Duration.ofSeconds(5);

  /** Public, as is the handler, because JobRunr reaches them by reflection. */
  public record Job(Payload payload) implements JobRequest {
    @Override
    public Class<Handler> getJobRequestHandler() {
      return Handler.class;
    }
  }

  /** Does nothing but count. */
  public record Handler(StartRecorder recorder) implements JobRequestHandler<Job> {
    @Override
    public void run(Job job) {
      recorder.record(job.payload().number());
    }
  }

  private static final JsonMapper JSON = new JacksonJsonMapper();

  private final PeerDatabase database;
  private final StorageProvider storage;
  private StartRecorder recorder = new StartRecorder(0);

  JobRunrDriver(String url) throws SQLException {
    database = new PeerDatabase(url, POOL);
    storage = new PostgresStorageProvider(database.source());
    storage.setJobMapper(new JobMapper(JSON));
  }

  @Override
  public long submit(int runs) throws SQLException {
    JobRequestScheduler scheduler = new JobRequestScheduler(storage);
    long start = System.nanoTime();
    for (List<Payload> batch : Payload.batches(runs)) {
      scheduler.enqueue(batch.stream().map(Job::new));
    }
    long nanos = System.nanoTime() - start;
    database.execute("ANALYZE " + TABLE);
    return nanos;
  }

  /** The clock starts with the first handler, which leaves out the wait before the first poll. */
  @Override
  public long drain(int runs) throws SQLException, InterruptedException, TimeoutException {
    recorder = new StartRecorder(runs);
    Handler handler = new Handler(recorder);
    JobActivator activator =
        new JobActivator() {
          @Override
          public <T> T activateJob(Class<T> type) {
            return type.cast(handler);
          }
        };
    BackgroundJobServer server =
        new BackgroundJobServer(
            storage,
            JSON,
            activator,
            BackgroundJobServerConfiguration.usingStandardBackgroundJobServerConfiguration()
                .andWorkerCount(THREADS)
                .andPollInterval(POLL));
    server.start();
    try {
      recorder.await();
      database.awaitNo(TABLE + " WHERE state = 'PROCESSING'");
      long end = System.nanoTime();
      return end - recorder.firstStart();
    } finally {
      server.stop();
    }
  }

  @Override
  public void verify(int runs) throws SQLException {
    recorder.verify(runs);
    database.verifyCount(TABLE + " WHERE state = 'SUCCEEDED'", runs);
  }

  @Override
  public void close() {
    storage.close();
    database.close();
  }
}
