package dev.errand.rules;

import java.util.List;

/** The stored state of a session. Its lease and its runs are in indexes. */
public final class SessionRecord {
  final List<String> queues;
  byte[] description = RunRecord.NONE;

  SessionRecord(List<String> queues) {
    this.queues = queues;
  }
}
