package dev.errand.jdbc.internal;

/**
 * What an operation may do. Operations on plain runs go on side by side, each with the locks of its
 * own rows. Keys, limits, dependencies and documents relate runs to each other, so one operation at
 * a time may use them: the one that holds the namespace's lock. An operation that finds it needs
 * more starts again.
 */
enum Access {
  /** It reads a snapshot. */
  READ,
  /** It reads without locks, and its changes are thrown away. */
  PREVIEW,
  /** It locks each run and worker that it reads. */
  ROWS,
  /** It has first locked the namespace. */
  NAMESPACE;

  /** What ends a query for rows that the operation may change. */
  String locking() {
    return locks() ? " FOR UPDATE" : "";
  }

  boolean locks() {
    return this == ROWS || this == NAMESPACE;
  }

  /** Ends an operation that has not got what it needs. */
  static final class Denied extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Denied() {
      super(null, null, false, false);
    }
  }
}
