/** What every use of a plain transport needs: names that a broker accepts, and broadcasts. */
@NullMarked
package dev.errand.core.internal.broker;

import org.jspecify.annotations.NullMarked;
