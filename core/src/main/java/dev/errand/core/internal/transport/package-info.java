/** As much of a store as a plain transport can be by itself. Not public API. */
@NullMarked
package dev.errand.core.internal.transport;

import org.jspecify.annotations.NullMarked;
