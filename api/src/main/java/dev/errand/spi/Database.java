package dev.errand.spi;

import dev.errand.BackendException;

/**
 * A backend that can also keep a history of ended runs. It keeps its own runs or, when it is given
 * as the {@code store} of a connection, those of another backend. It has its own Guice binding, so
 * its module can be installed beside a transport's.
 */
public interface Database extends Backend {
  /**
   * Connects to the history of one namespace. If the server is unreachable, this still returns, and
   * each later call on the result tries to connect again.
   *
   * @throws BackendException if the server is too old, refuses the login, or holds a newer format
   */
  ResultStore openHistory(StoreSettings settings);
}
