/** Creates {@link dev.errand.Errand} clients. Start at {@link dev.errand.core.Errands}. */
@NullMarked
package dev.errand.core;

import org.jspecify.annotations.NullMarked;
