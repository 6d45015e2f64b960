package dev.errand.jdbc.internal;

/**
 * What an operation may do. Operations on plain runs execute concurrently, each with locks on its
 * own rows. Keys, limits, dependencies and documents relate runs to each other, so only the
 * operation that holds the namespace's lock may use them. An operation that finds it needs more
 * access starts again with {@link #NAMESPACE}.
 */
enum Access {
  /** Reads a snapshot, and changes nothing. */
  READ,
  /** Reads without locks. The changes are never written. */
  PREVIEW,
  /** Locks each run and worker that the operation reads. */
  ROWS,
  /** Locks the namespace first, and then rows as {@link #ROWS} does. */
  NAMESPACE;

  /** The suffix of a query for rows that the operation may change. */
  String lockClause() {
    return locks() ? " FOR UPDATE" : "";
  }

  boolean locks() {
    return this == ROWS || this == NAMESPACE;
  }

  /** Aborts an operation that needs more access than it has. */
  static final class Denied extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Denied() {
      super(null, null, false, false);
    }
  }
}
