/** Finds the broken promises in a history. Nothing here reaches a backend. */
@NullMarked
package dev.errand.chaos.check;

import org.jspecify.annotations.NullMarked;
