/**
 * Sends an application's events to its customers' endpoints. Start at {@link
 * dev.errand.webhooks.Webhooks}; a receiver needs only {@link dev.errand.webhooks.WebhookVerifier}.
 * Every type here is safe to share between threads.
 */
@NullMarked
package dev.errand.webhooks;

import org.jspecify.annotations.NullMarked;
