/** What the processes of a trial write down, outside the backend. */
@NullMarked
package dev.errand.chaos.history;

import org.jspecify.annotations.NullMarked;
