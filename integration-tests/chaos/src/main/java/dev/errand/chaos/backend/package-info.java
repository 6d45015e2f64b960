/** The private servers of each backend, and the faults that can hit them. */
@NullMarked
package dev.errand.chaos.backend;

import org.jspecify.annotations.NullMarked;
