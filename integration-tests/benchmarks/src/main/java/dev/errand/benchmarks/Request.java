package dev.errand.benchmarks;

/**
 * What a driver process is asked to do.
 *
 * @param operation its name
 * @param runs how many runs it covers
 * @param width over how many keys, callers or workers they are spread, where that applies
 */
record Request(String operation, int runs, int width) {}
