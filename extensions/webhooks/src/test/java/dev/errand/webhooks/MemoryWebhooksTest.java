package dev.errand.webhooks;

class MemoryWebhooksTest extends WebhooksContract {}
