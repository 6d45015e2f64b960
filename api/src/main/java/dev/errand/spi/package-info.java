/**
 * The interfaces that a backend implements. Start at {@link dev.errand.spi.Transport} for a message
 * broker, or at {@link dev.errand.spi.TaskStore} for a server that can keep state and change it
 * atomically. Applications do not need this package.
 *
 * <p>Every time is in milliseconds since the epoch, by the backend's clock, and every period, delay
 * and lease is in milliseconds. Byte arrays are opaque: a backend returns them as they were given,
 * and nobody modifies one after passing it on.
 *
 * <p>These terms are used throughout:
 *
 * <ul>
 *   <li>The <em>engine</em> is Errand's client and worker code, which calls these interfaces.
 *   <li>A <em>session</em> is one worker's registration with a store. Its <em>lease</em> covers all
 *       the runs that it holds, and each request renews the lease.
 *   <li>A worker <em>claims</em> a run for one attempt, and <em>settles</em> the claim with the
 *       outcome. Both happen in an {@linkplain dev.errand.spi.Exchange exchange}.
 *   <li>A {@linkplain dev.errand.spi.Gate gate} is one condition of a limit.
 *   <li>A {@linkplain dev.errand.spi.HintListener hint} is a notification that may be lost.
 *   <li>A <em>quarantined</em> run has lost two workers, and is claimed only by a worker that holds
 *       nothing else.
 * </ul>
 *
 * <p>A backend that was written against one release works with every later one:
 *
 * <ul>
 *   <li>A method that is added to an interface has a default, which refuses the new feature or
 *       builds it on the older methods.
 *   <li>A record that gains a component keeps its older constructors. Read records through their
 *       accessors, not through patterns.
 *   <li>A new case of an enum or a sealed interface reaches only a backend that has asked for it,
 *       by overriding such a default.
 * </ul>
 */
@NullMarked
package dev.errand.spi;

import org.jspecify.annotations.NullMarked;
