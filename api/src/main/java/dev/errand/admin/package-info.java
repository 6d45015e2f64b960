/**
 * Types for inspecting and controlling runs, queues and workers. Start at {@link dev.errand.Admin}.
 */
@NullMarked
package dev.errand.admin;

import org.jspecify.annotations.NullMarked;
