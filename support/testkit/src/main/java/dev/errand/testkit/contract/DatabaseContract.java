package dev.errand.testkit.contract;

import dev.errand.spi.Database;
import org.junit.jupiter.api.Nested;

/** The contract suite for a {@link Database}: all of {@link BackendContract}, and its history. */
public abstract class DatabaseContract extends BackendContract {
  /** For subclasses. */
  protected DatabaseContract() {}

  @Override
  protected abstract Database backend();

  @Nested
  final class StoreHistory extends ResultStoreGroup {
    StoreHistory() {
      super(DatabaseContract.this.sandbox);
    }
  }
}
