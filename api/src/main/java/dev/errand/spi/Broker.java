package dev.errand.spi;

import dev.errand.BackendException;

/**
 * A factory of {@link Transport}s: a message broker that is configured but not yet connected. A
 * transport's Guice module binds this type.
 */
@FunctionalInterface
public interface Broker {
  /**
   * Connects to one namespace. The caller closes the transport.
   *
   * @throws BackendException if the server is down, too old, or refuses the login
   */
  Transport open(String namespace);
}
