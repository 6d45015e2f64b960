/** Adds a transport's wake-ups to a store, as for RabbitMQ in front of SQL. */
@NullMarked
package dev.errand.core.internal.wakeup;

import org.jspecify.annotations.NullMarked;
