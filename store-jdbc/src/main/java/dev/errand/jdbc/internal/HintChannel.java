package dev.errand.jdbc.internal;

import dev.errand.spi.Topic;
import java.util.Map;
import java.util.Set;

/**
 * Carries hints between the clients of a namespace. A hint is sent in the transaction of its
 * change, so it arrives only if that commits.
 */
interface HintChannel extends AutoCloseable {
  /** Sends an operation's hints, as the last thing before its commit. */
  void send(Sql sql, Map<Topic, Set<String>> hints);

  /** Called after the commit of a transaction that sent hints. */
  default void committed() {}

  /**
   * Announces, inside an application's transaction, that these queues get calls when it commits.
   */
  default void announceInboxCalls(Sql sql, Set<String> queues) {}

  /**
   * Once this returns, the {@link HintSubscribers} get each hint of their topics, or are told that
   * they missed some.
   */
  void listen();

  @Override
  void close();
}
