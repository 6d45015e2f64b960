package dev.errand.chaos;

/**
 * How hard a trial drives its backend.
 *
 * @param seed decides the jobs and the faults
 * @param producers how many processes submit
 * @param workers how many processes work
 * @param rate the calls in a second, of all producers together, while the workers keep up
 */
record Load(long seed, int producers, int workers, int rate) {}
