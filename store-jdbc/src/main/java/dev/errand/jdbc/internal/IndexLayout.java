package dev.errand.jdbc.internal;

import dev.errand.rules.Index;

/**
 * The table and columns that hold each kind of index. Every index is a range of a database index on
 * three columns:
 *
 * <ul>
 *   <li>the index column, with the index's id: a hash of the namespace and the index's name. It is
 *       null where the row is in no index;
 *   <li>the score column, by which the index is sorted;
 *   <li>the item column, which identifies the member and breaks ties.
 * </ul>
 *
 * <p>The column names are a stored format: {@code home}, {@code timer} and {@code news} all hold an
 * index's id, and {@code score}, {@code due}, {@code news_at} and {@code lease} the score that goes
 * with it. A row of errand_runs has three such pairs of columns, which the code calls index slots,
 * so a run joins or leaves those indexes with the write of its own row.
 */
enum IndexLayout {
  /**
   * The index of the run's state, such as its lane or the dead letters. A run is in at most one.
   */
  STATE(SqlTable.RUNS, "home", "score", "id"),
  /** The deadlines before the run has ended, and the ends of retention afterwards. */
  TIMER(SqlTable.RUNS, "timer", "due", "id"),
  /** The runs with a change that is still to be passed on to dependents and children. */
  PROPAGATION(SqlTable.RUNS, "news", "news_at", "id"),
  /** The workers, by the end of their lease. */
  LEASE(SqlTable.WORKERS, "home", "lease", "id"),
  /** A row for each member, which is a run's id. A run can be in any number of these indexes. */
  RUN_ENTRY(SqlTable.ENTRIES, "home", "score", "item"),
  /**
   * A row for each member, which is any text. The item is a hash, and the column {@code name} has
   * the text.
   */
  TEXT_ENTRY(SqlTable.ENTRIES, "home", "score", "item");

  final SqlTable table;
  final String indexColumn;
  final String scoreColumn;
  final String itemColumn;

  IndexLayout(SqlTable table, String indexColumn, String scoreColumn, String itemColumn) {
    this.table = table;
    this.indexColumn = indexColumn;
    this.scoreColumn = scoreColumn;
    this.itemColumn = itemColumn;
  }

  static IndexLayout of(Index.Kind kind) {
    return switch (kind) {
      case SCHEDULED, WAITING, LANE, RUNNING, DEAD -> STATE;
      case DEADLINES, EXPIRY -> TIMER;
      case NEWS -> PROPAGATION;
      case LEASES -> LEASE;
      case DEPENDENTS, CHILDREN, LINE, ORDER -> RUN_ENTRY;
      case GATE_TIMERS, ENDINGS -> TEXT_ENTRY;
    };
  }

  /** Which of the three slots of a row of errand_runs this is. */
  int slot() {
    return this == STATE ? 0 : this == TIMER ? 1 : 2;
  }
}
