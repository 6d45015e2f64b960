package dev.errand.chaos.history;

import java.util.List;

/**
 * The payload of a call. It tells the handler what to do, and the checker what to expect.
 *
 * @param number shared by the parts of one burst, graph or workflow
 * @param part tells those apart
 * @param kind the feature that it uses
 * @param group its key, or the value that splits its limit
 * @param delayMillis how long after its submit it is due
 * @param busyMillis how long its handler takes
 * @param failures how many of its first attempts throw
 * @param after the parts whose results it needs
 */
public record Job(
    long number,
    int part,
    Kind kind,
    String group,
    int delayMillis,
    int busyMillis,
    int failures,
    List<Integer> after) {
  /** Unique in a trial. */
  public String name() {
    return number + "." + part;
  }

  /** The name of the job that a producer submitted for this one. */
  public String origin() {
    return kind == Kind.STEP ? number + ".0" : name();
  }

  /** A step of this workflow. */
  public Job step(int stepPart, Integer... stepsBefore) {
    return new Job(number, stepPart, Kind.STEP, "", 0, busyMillis, 0, List.of(stepsBefore));
  }
}
