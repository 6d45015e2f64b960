package dev.errand.internal;

/**
 * The binding name that MemoryModule and ErrandModule share, as neither module can see the other.
 */
public final class BackendOverride {
  /**
   * Names the binding of a Backend that replaces the backend of every named Errand. Each use of the
   * binding gives a new backend.
   */
  public static final String NAME = "the stand-in for the backends of named Errands";

  private BackendOverride() {}
}
