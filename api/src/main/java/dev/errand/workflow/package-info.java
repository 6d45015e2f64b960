/**
 * Workflows: graphs of steps whose input and result types the compiler checks. Start at {@link
 * dev.errand.workflow.Workflow}.
 */
@NullMarked
package dev.errand.workflow;

import org.jspecify.annotations.NullMarked;
