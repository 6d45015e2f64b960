package dev.errand.jdbc.internal;

import dev.errand.spi.Topic;
import java.util.Map;
import java.util.Set;

/**
 * Carries hints between the clients of a namespace. A hint is sent with the commit of its change,
 * so it arrives only if that commits. A channel also gives the {@link LeaseKeeper} a connection.
 */
interface HintChannel extends AutoCloseable {
  /** How long the server may say nothing on the connection that a channel keeps. */
  int HELD_TIMEOUT_MILLIS = 5000;

  /** Sends an operation's hints, as the last thing before its commit. */
  void send(Sql sql, Map<Topic, Set<String>> hints);

  /** Called after the commit of a transaction that sent hints. */
  default void committed() {}

  /**
   * Has other clients told, after an application's transaction has committed, that these queues got
   * calls.
   */
  default void announceInboxCalls(Sql sql, Set<String> queues) {}

  /**
   * Once this returns, the {@link HintSubscribers} get each hint of their topics, or are told that
   * they missed some.
   */
  void listen();

  /** Called after each request of a worker. From then on the channel keeps a connection. */
  default void workerIsActive() {}

  @Override
  void close();
}
