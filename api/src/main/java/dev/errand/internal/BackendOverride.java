package dev.errand.internal;

/** What MemoryModule and ErrandModule agree on, as neither can see the other. */
public final class BackendOverride {
  /** Names the binding of a Backend, new for each use, that replaces those of the named Errands. */
  public static final String NAME = "the stand-in for the backends of named Errands";

  private BackendOverride() {}
}
