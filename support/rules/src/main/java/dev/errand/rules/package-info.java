/**
 * The state machine, for the stores that are written in Java. Not public API.
 *
 * <p>The rules keep nothing and read no clock: a {@link dev.errand.rules.Operation} is given a
 * {@link dev.errand.rules.Storage} and a time. The Lua scripts of the Redis store hold the same
 * rules under the same names, so change both together.
 */
@NullMarked
package dev.errand.rules;

import org.jspecify.annotations.NullMarked;
