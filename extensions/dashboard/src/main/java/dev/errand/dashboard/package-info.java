/** The dashboard: web pages, a JSON API, health checks and metrics for Prometheus. */
@NullMarked
package dev.errand.dashboard;

import org.jspecify.annotations.NullMarked;
