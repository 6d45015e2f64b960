/**
 * {@code bin/bench}. A scenario gives requests to sides, each a process of its own that does the
 * work and times it. To add one, list it in {@link dev.errand.benchmarks.Bench}, and give {@code
 * ErrandSide} and {@code bullmq/side.mjs} any operation that it needs.
 */
@NullMarked
package dev.errand.benchmarks;

import org.jspecify.annotations.NullMarked;
