package dev.errand.rules;

import java.util.List;

/** All that is stored of a worker, but for its lease and its runs. */
public final class SessionRecord {
  final List<String> queues;
  byte[] description = RunRecord.NONE;

  SessionRecord(List<String> queues) {
    this.queues = queues;
  }
}
