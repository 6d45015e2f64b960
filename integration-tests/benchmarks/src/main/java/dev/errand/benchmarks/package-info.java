/**
 * {@code bin/bench}. A scenario sends requests to drivers, each in a process of its own that does
 * the work and times it. To add a scenario, list it in {@link dev.errand.benchmarks.Bench}, and
 * give {@code ErrandDriver} and {@code bullmq/side.mjs} any operation that it needs.
 */
@NullMarked
package dev.errand.benchmarks;

import org.jspecify.annotations.NullMarked;
