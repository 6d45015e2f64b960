package dev.errand.chaos.history;

/** What a soak watches, with the rise that still counts as flat: the larger of the two bounds. */
public enum Gauge {
  HEAP("heap after GC, KiB", 512, 0.05),
  THREADS("threads", 4, 0),
  CONNECTIONS("connections", 1, 0),
  SERVER_MEMORY("memory, KiB", 64, 0.1),
  SERVER_ROWS("rows", 100, 0.1);

  private final String label;
  private final long slack;
  private final double slackShare;

  Gauge(String label, long slack, double slackShare) {
    this.label = label;
    this.slack = slack;
    this.slackShare = slackShare;
  }

  public String label() {
    return label;
  }

  /** The most that a reading may rise from this one. */
  public long allowedRise(long from) {
    return Math.max(slack, Math.round(from * slackShare));
  }
}
