package dev.errand.core.internal.call;

import dev.errand.admin.WorkerInfo;
import dev.errand.core.internal.data.RecordCodec;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a worker publishes with each heartbeat. It is stored as one JSON object, with the fields of
 * {@link WorkerInfo} and these others, which a worker of an earlier release leaves out.
 *
 * @param workflows the fingerprint of each workflow's definition, by name
 * @param held how many runs of each task the worker holds
 */
public record WorkerDescription(
    WorkerInfo info, Map<String, String> workflows, Map<String, Integer> held) {

  static WorkerDescription read(byte[] stored) {
    Extras extras = RecordCodec.read(stored, Extras.class);
    return new WorkerDescription(
        RecordCodec.read(stored, WorkerInfo.class),
        extras.workflows == null ? Map.of() : extras.workflows,
        extras.held == null ? Map.of() : extras.held);
  }

  public byte[] toBytes() {
    return RecordCodec.writeMerged(info, new Extras(workflows, held));
  }

  /**
   * Returns the task's name and aliases as this worker knows them, or nothing if it does not know
   * the task.
   */
  public Stream<String> namesOf(String task) {
    return info.tasks().stream()
        .filter(known -> known.name().equals(task) || known.aliases().contains(task))
        .flatMap(known -> Stream.concat(Stream.of(known.name()), known.aliases().stream()));
  }

  private record Extras(
      @Nullable Map<String, String> workflows, @Nullable Map<String, Integer> held) {}
}
