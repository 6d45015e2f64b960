package dev.errand.jdbc.internal;

import dev.errand.spi.Topic;
import java.util.Map;
import java.util.Set;

/**
 * Carries hints between the clients of a namespace. They travel in the transaction of the change.
 */
interface HintChannel extends AutoCloseable {
  /** Sends an operation's hints, as the last thing before its commit. */
  void send(Sql sql, Map<Topic, Set<String>> hints);

  /** Follows a commit that sent hints. */
  default void committed() {}

  /** Says, in an application's transaction, that these queues get calls if that commits. */
  default void arriving(Sql sql, Set<String> queues) {}

  /** From its return on, the {@link Listeners} hear of their topics, or that they missed some. */
  void listen();

  @Override
  void close();
}
