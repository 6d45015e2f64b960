package dev.errand.spi;

import java.sql.Connection;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Accepts calls inside the application's own JDBC transaction. It takes no lock there that another
 * client could wait for, so keys and limits are applied only after the commit.
 */
public interface TransactionStore {
  /**
   * Writes the runs on this connection, and neither commits nor closes it. Once the transaction
   * commits, every client sees the runs as {@linkplain RunStore#submit submitted}, even if a queue
   * has reached its maximum length by then.
   *
   * @return provisional receipts, in the form of {@link RunStore#submit}: what would become of each
   *     run if nothing changed before the commit
   */
  List<Receipt> submit(Connection transaction, List<NewRun> runs);

  /** Returns the ids among these that this transaction has submitted. */
  Set<String> submitted(Connection transaction, List<String> ids);

  /**
   * Returns the final receipt of a call, or empty if the call is not committed or is past its
   * retention. If the receipt names another run, as for a duplicate, then a run that depends on the
   * call's own id waits for that other run.
   */
  Optional<Receipt> receipt(String id);

  /**
   * The store as this transaction sees it, for reading only. The engine checks calls against it, so
   * that a caller who holds a connection never waits for a second one. Its reads must take no lock.
   * By default there is none, and the engine reads from the store itself.
   */
  default Optional<TaskStore> view(Connection transaction) {
    return Optional.empty();
  }
}
