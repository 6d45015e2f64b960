/** Checks calls and claims against the strikes. */
@NullMarked
package dev.errand.core.internal.strike;

import org.jspecify.annotations.NullMarked;
