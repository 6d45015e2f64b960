package dev.errand.admin;

import dev.errand.RunStatus;
import java.util.Optional;

/**
 * Queries ended runs, which a database keeps beyond their retention in the backend. Workers copy
 * each run to the history about a second after it ends. A replayed run appears once, with its
 * latest ending. A workflow's steps appear as runs of their own, and not in the workflow's {@link
 * RunStatus#steps}.
 */
public interface History {
  /** Returns the run with this id as it ended, or empty if the history does not have it. */
  Optional<RunStatus> get(String id);

  /**
   * Returns the first page of the matching runs, latest ending first.
   *
   * @param size the maximum number of runs, from 1 to 1,000
   * @throws IllegalArgumentException if the size is out of range
   */
  Page<RunStatus> list(HistoryQuery query, int size);

  /**
   * Returns a further page.
   *
   * @param cursor the {@link Page#next} of the previous page, for the same query
   * @throws IllegalArgumentException if the size is out of range, or the cursor is malformed
   */
  Page<RunStatus> list(HistoryQuery query, int size, String cursor);

  /**
   * Returns the counts and duration percentiles of the matching runs. It scans all of them, so
   * narrow the query on a large history.
   */
  HistorySummary summarize(HistoryQuery query);
}
