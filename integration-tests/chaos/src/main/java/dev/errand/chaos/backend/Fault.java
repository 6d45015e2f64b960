package dev.errand.chaos.backend;

import java.util.Locale;

/** The kinds of fault. The weight is how often each occurs in a round of the schedule. */
public enum Fault {
  /** SIGKILL of a worker, and a new process in its place. */
  KILL(2),
  /** SIGSTOP of a worker, for less or more than its lease. */
  FREEZE(2),
  /** A worker closes with too little grace for its handlers, and another starts. */
  CLOSE(1),
  /** A worker's wall clock jumps, and stays wrong. */
  SKEW(1),
  /** The proxy lets requests through, and cuts their connections in place of the replies. */
  LOST_REPLY(2),
  /** Every client's connection to the server is closed. */
  DISCONNECT(1),
  /** SIGKILL of the server, which starts again from its files. */
  RESTART(1),
  /** As {@link #RESTART}, for the broker in front of a store. */
  BROKER_RESTART(1),
  /** The server is above its memory limit for a while. */
  OUT_OF_MEMORY(1),
  /** SIGKILL of a master whose replica has caught up. It comes back as the replica. */
  FAILOVER(2),
  /** The namespace's slot moves to another master. */
  SLOT_MOVE(2);

  private final int weight;

  Fault(int weight) {
    this.weight = weight;
  }

  public int weight() {
    return weight;
  }

  /** The fault's name on the command line and in reports. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
