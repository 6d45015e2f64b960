package dev.errand.rules;

import dev.errand.spi.StepStore;
import java.util.HashMap;
import java.util.Map;

/** What a run that has children keeps about them. See {@link StepStore.Family}. */
final class FamilyRecord {
  final Map<String, StepStore.Tally> groups = new HashMap<>();

  /** Rises with each change that should wake the parent. */
  long version;

  int replays;
  byte[] checkpoint = RunRecord.NONE;
}
