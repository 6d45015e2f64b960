package dev.errand.chaos.node;

/** What a {@link Node} can be told to do. Some take numbers, and some answer with one. */
public enum NodeCommand {
  /** Closes its worker, if it has one, and starts another. */
  WORK,
  STOP_WORK,
  /** Starts a producer. Takes its index, and the calls in a minute. */
  PRODUCE,
  STOP_PRODUCING,
  /** Answers with the outcomes that its producers still wait for. */
  COUNT_WAITS,
  /** Answers with the runs that have not ended. */
  COUNT_OPEN,
  COUNT_WORKERS,
  /** Answers with its wall clock, in epoch milliseconds. */
  READ_CLOCK,
  /** Writes down its heap, threads and connections. */
  SAMPLE,
  /** Writes down each run that the backend lists. */
  LIST_RUNS,
  /** Writes down each run whose id is in the file {@link Node#UNLISTED}. */
  READ_UNLISTED,
  /** Runs a worker until it is idle. Takes how many days ahead it sets the backend's time. */
  SWEEP
}
