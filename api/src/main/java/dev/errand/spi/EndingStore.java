package dev.errand.spi;

import java.util.List;

/**
 * Records which runs have ended, until the engine has copied them to the history. When a client
 * with {@link StoreSettings#notesEndings} ends runs, the same atomic operation adds their ids here.
 * The engine {@linkplain #take takes} batches, saves their runs, and then {@linkplain #remove
 * removes} the batches.
 */
public interface EndingStore {
  /**
   * Reserves and returns the oldest batches. A batch that has not been removed by the end of the
   * period is offered again.
   *
   * @param runs no further batch is added once the result has this many ids
   * @param period how long no other caller is given these batches, in milliseconds
   */
  List<Batch> take(int runs, long period);

  /** Deletes batches whose runs have been copied. */
  void remove(List<Batch> batches);

  /**
   * The ids of runs that ended together.
   *
   * @param name the store's identifier of the batch
   * @param ids at most 250. A run may have been replayed or deleted since.
   */
  record Batch(String name, List<String> ids) {}
}
