package dev.errand.rules;

import static dev.errand.rules.Constants.ENDINGS_PER_BATCH;

import dev.errand.spi.EndingStore;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Records the runs that an operation has ended, for the history to copy. A batch's name is its time
 * and its run ids, separated by spaces.
 */
final class Endings implements EndingStore {
  private final Operation operation;

  Endings(Operation operation) {
    this.operation = operation;
  }

  void note(List<String> ids) {
    for (int from = 0; from < ids.size(); from += ENDINGS_PER_BATCH) {
      List<String> batch = ids.subList(from, Math.min(ids.size(), from + ENDINGS_PER_BATCH));
      operation.storage.add(
          Index.ENDINGS, operation.now, operation.now + " " + String.join(" ", batch));
    }
  }

  @Override
  public List<Batch> take(int runs, long period) {
    List<Batch> batches = new ArrayList<>();
    for (int left = runs; left > 0; ) {
      Storage.Entry first = operation.storage.first(Index.ENDINGS);
      if (first == null || first.score() > operation.now) {
        break;
      }
      operation.storage.add(
          Index.ENDINGS, Lifecycle.later(operation.now, Math.max(1, period)), first.member());
      List<String> ids = Stream.of(first.member().split(" ", -1)).skip(1).toList();
      batches.add(new Batch(first.member(), ids));
      left -= ids.size();
    }
    return batches;
  }

  @Override
  public void remove(List<Batch> batches) {
    batches.forEach(batch -> operation.storage.remove(Index.ENDINGS, batch.name()));
  }
}
