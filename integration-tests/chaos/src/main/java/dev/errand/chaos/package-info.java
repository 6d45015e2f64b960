/** Runs producers and workers as processes, injects faults, and has what they wrote checked. */
@NullMarked
package dev.errand.chaos;

import org.jspecify.annotations.NullMarked;
