package dev.errand.chaos.check;

import dev.errand.Disposition;
import dev.errand.RunState;
import dev.errand.chaos.history.Entry;
import dev.errand.chaos.history.Entry.Answered;
import dev.errand.chaos.history.Entry.Ending;
import dev.errand.chaos.history.Entry.Observed;
import dev.errand.chaos.history.Entry.Offered;
import dev.errand.chaos.history.Entry.Receipt;
import dev.errand.chaos.history.Entry.Returned;
import dev.errand.chaos.history.Entry.Started;
import dev.errand.chaos.history.Job;
import dev.errand.chaos.history.Kind;
import dev.errand.chaos.history.Policy;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Writes a history by hand. Times are in milliseconds, and the run of job 7.0 is "run-7.0". */
final class Script {
  private final List<Entry> entries = new ArrayList<>();

  static Job job(long number, Kind kind) {
    return job(number, 0, kind);
  }

  /** All jobs are in one group. */
  static Job job(long number, int part, Kind kind, Integer... after) {
    return new Job(
        number, part, kind, "group", kind == Kind.DELAYED ? 100 : 0, 0, 0, List.of(after));
  }

  static String run(Job job) {
    return "run-" + job.name();
  }

  static long nanos(long millis) {
    return TimeUnit.MILLISECONDS.toNanos(millis);
  }

  Script add(Entry entry) {
    entries.add(entry);
    return this;
  }

  /** A submit that throws, or that is answered later. */
  Script offer(long at, Job job) {
    return add(new Offered(nanos(at), List.of(job)));
  }

  Script answer(long at, Job job, String run, Disposition disposition) {
    return offer(at, job)
        .add(new Answered(nanos(at), List.of(new Receipt(job.name(), run, disposition))));
  }

  /** At time 0. */
  Script accept(Job... jobs) {
    Stream.of(jobs).forEach(job -> answer(0, job, run(job), Disposition.ACCEPTED));
    return this;
  }

  Script start(String execution, String run, Job job, int attempt, long at, String... inputs) {
    return add(new Started(nanos(at), execution, run, attempt, job, List.of(inputs)));
  }

  Script end(String execution, long at, Ending ending) {
    return add(new Returned(nanos(at), execution, ending));
  }

  /** A first attempt that returns. */
  Script execute(String execution, Job job, long from, long until, String... inputs) {
    return start(execution, run(job), job, 1, from, inputs).end(execution, until, Ending.RESULT);
  }

  /** The same, whose result the audit finds. */
  Script succeed(String execution, Job job, long from, long until, String... inputs) {
    return execute(execution, job, from, until, inputs).result(job, execution);
  }

  Script fail(String execution, Job job, int attempt, long at) {
    return start(execution, run(job), job, attempt, at).end(execution, at, Ending.THREW);
  }

  /** Every attempt fails, each as early as it may. */
  Script exhaust(Job job) {
    for (int attempt = 1; attempt <= Policy.RETRY.maxAttempts(); attempt++) {
      fail("w/" + job.name() + "-" + attempt, job, attempt, 200L * attempt);
    }
    return state(job, RunState.FAILED, "ATTEMPTS_EXHAUSTED");
  }

  Script result(Job job, String execution) {
    return add(new Observed(run(job), RunState.SUCCEEDED, "", execution, List.of(), true));
  }

  Script state(Job job, RunState state, String reason) {
    return add(new Observed(run(job), state, reason, "", List.of(), true));
  }

  List<Violation.Type> violations() {
    return violations(true);
  }

  List<Violation.Type> violations(boolean stateful) {
    return Verdict.of(new History(entries, stateful)).violations().stream()
        .map(Violation::type)
        .toList();
  }
}
