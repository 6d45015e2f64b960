/** Reads the backend for the charts, the metrics and the health checks. Not API. */
@NullMarked
package dev.errand.dashboard.internal;

import org.jspecify.annotations.NullMarked;
