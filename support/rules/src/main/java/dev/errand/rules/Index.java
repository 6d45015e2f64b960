package dev.errand.rules;

/**
 * The name of a sorted set in a {@link Storage}.
 *
 * @param kind what the set holds
 * @param owner the queue, gate or run that the set belongs to, or empty
 * @param part the name of a lane or a wait queue, or empty
 */
public record Index(Kind kind, String owner, String part) {
  static final Index DEAD = new Index(Kind.DEAD, "", "");
  static final Index EXPIRY = new Index(Kind.EXPIRY, "", "");
  static final Index DEADLINES = new Index(Kind.DEADLINES, "", "");
  static final Index LEASES = new Index(Kind.LEASES, "", "");
  static final Index GATE_TIMERS = new Index(Kind.GATE_TIMERS, "", "");
  static final Index PROPAGATION = new Index(Kind.NEWS, "", "");
  static final Index ENDINGS = new Index(Kind.ENDINGS, "", "");

  static Index dependents(String run) {
    return new Index(Kind.DEPENDENTS, run, "");
  }

  static Index children(String run) {
    return new Index(Kind.CHILDREN, run, "");
  }

  static Index scheduled(String queue) {
    return new Index(Kind.SCHEDULED, queue, "");
  }

  static Index waiting(String queue) {
    return new Index(Kind.WAITING, queue, "");
  }

  static Index lane(String queue, String lane) {
    return new Index(Kind.LANE, queue, lane);
  }

  static Index running(String queue) {
    return new Index(Kind.RUNNING, queue, "");
  }

  static Index waitQueue(String gate, String waitQueue) {
    return new Index(Kind.LINE, gate, waitQueue);
  }

  static Index order(String gate) {
    return new Index(Kind.ORDER, gate, "");
  }

  /** What an index holds. These names are part of the SQL store's format. */
  public enum Kind {
    /** Runs that are due later, by due time. */
    SCHEDULED,
    /** Runs that wait, by due time. */
    WAITING,
    /** Queued runs by {@link RunRecord#rank}. */
    LANE,
    /** Held runs by twice their session's number, plus 1 if they are cancelled. */
    RUNNING,
    /** Failed runs by the time that they ended. */
    DEAD,
    /** Runs that have not started, by the deadline for starting. */
    DEADLINES,
    /** Ended runs by the end of their retention. */
    EXPIRY,
    /** Runs with a change that is still to be propagated to dependents or children. */
    NEWS,
    /** Sessions by the end of their lease. */
    LEASES,
    /** The dependents of a run, by the {@link Dependencies.Verdict} that each was last given. */
    DEPENDENTS,
    /** The children of a run: 0 for those that are open, and 1 for those that have ended. */
    CHILDREN,
    /** A wait queue: the runs that wait at a gate, by due time. */
    LINE,
    /** The runs that wait for a turn, by sequence, or the due exclusive runs, by due time. */
    ORDER,
    /** Gates by the time of their next check. */
    GATE_TIMERS,
    /** Batches of ended runs, by the time from which they can be taken for the history. */
    ENDINGS
  }
}
