/**
 * The API for typed background tasks. Define a {@link dev.errand.Task}, make a {@link
 * dev.errand.Call} from it, and submit the call to an {@link dev.errand.Errand}. The backend stores
 * it as a {@link dev.errand.Run}, and a {@link dev.errand.Worker} executes that in one or more
 * <em>attempts</em>. A run that fails for good is kept as a <em>dead letter</em>, which can be
 * replayed.
 *
 * <p>Every type here is safe to share between threads, except the builders.
 *
 * <p>The name of a task, queue, schedule, step, scope, header, worker or namespace has at most 100
 * characters, is not blank, and has no control characters. A method throws {@link
 * java.lang.IllegalArgumentException} for an invalid name or a negative duration.
 *
 * <p>Later releases may add constants to enums, cases to sealed interfaces, components to records,
 * and methods with a default to interfaces. So give a {@code switch} a default, and read records
 * through their accessors.
 */
@NullMarked
package dev.errand;

import org.jspecify.annotations.NullMarked;
