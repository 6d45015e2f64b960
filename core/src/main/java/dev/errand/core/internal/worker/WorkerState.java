package dev.errand.core.internal.worker;

/**
 * What a worker holds and has been asked for, at one moment.
 *
 * @param claiming false while the worker is paused or closing
 * @param concurrency how many handlers may execute at once
 * @param held the attempts that have been claimed and not yet sent for settling
 * @param notStarted those of them that wait for a handler's thread
 * @param hasSettlements whether anything is to be settled or handed back
 * @param hasReports whether an attempt has unreported progress
 * @param exchangeRequested whether a hint, a timer or a caller has asked for an exchange
 * @param heartbeatRequested whether something has asked for a heartbeat before it is due
 */
record WorkerState(
    boolean claiming,
    int concurrency,
    int held,
    int notStarted,
    boolean hasSettlements,
    boolean hasReports,
    boolean exchangeRequested,
    boolean heartbeatRequested) {

  boolean isFull() {
    return held >= concurrency;
  }
}
