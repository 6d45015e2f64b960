/** A producer's or a worker's process. It uses only Errand's public API. */
@NullMarked
package dev.errand.chaos.node;

import org.jspecify.annotations.NullMarked;
