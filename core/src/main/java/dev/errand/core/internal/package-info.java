/**
 * The engine. Not public API. Its packages form layers, and each uses only those named before it:
 * platform, data, observe, call, strike, engine, run, submit, schedule, attempt, workflow, worker,
 * admin. A run passes through call and submit to the store, and then through worker and attempt
 * back to it. Three packages stand beside these: transport makes a store of a plain transport,
 * wakeup adds such a transport to a real store, and broker has what those two share.
 */
@NullMarked
package dev.errand.core.internal;

import org.jspecify.annotations.NullMarked;
