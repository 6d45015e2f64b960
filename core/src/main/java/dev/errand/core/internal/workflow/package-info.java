/** Advances a workflow each time that a worker claims it. */
@NullMarked
package dev.errand.core.internal.workflow;

import org.jspecify.annotations.NullMarked;
