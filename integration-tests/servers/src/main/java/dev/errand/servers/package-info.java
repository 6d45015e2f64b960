/**
 * Real servers for tests and benchmarks. Each listens on loopback, and ends when it is closed or
 * the JVM exits.
 */
@NullMarked
package dev.errand.servers;

import org.jspecify.annotations.NullMarked;
