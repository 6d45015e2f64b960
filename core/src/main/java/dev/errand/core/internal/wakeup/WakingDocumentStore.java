package dev.errand.core.internal.wakeup;

import dev.errand.spi.DocumentStore;
import dev.errand.spi.NewRun;
import dev.errand.spi.Portion;
import dev.errand.spi.Receipt;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Document;

/** Wakes workers for runs that are submitted with a document. */
record WakingDocumentStore(DocumentStore store, WakeUps wakeUps) implements DocumentStore {
  @Override
  public Optional<Document> get(String collection, String name) {
    return store.get(collection, name);
  }

  @Override
  public List<Document> list(String collection) {
    return store.list(collection);
  }

  @Override
  public List<String> names(String collection) {
    return store.names(collection);
  }

  @Override
  public Portion<Document> getSome(String collection, List<String> names) {
    return store.getSome(collection, names);
  }

  @Override
  public Optional<List<Receipt>> swap(
      String collection,
      String name,
      String expected,
      byte @Nullable [] content,
      List<NewRun> runs) {
    Optional<List<Receipt>> receipts = store.swap(collection, name, expected, content, runs);
    wakeUps.send(runs);
    return receipts;
  }

  @Override
  public List<Optional<List<Receipt>>> swapAll(String collection, List<Swap> swaps) {
    List<Optional<List<Receipt>>> receipts = store.swapAll(collection, swaps);
    wakeUps.send(swaps.stream().flatMap(swap -> swap.runs().stream()).toList());
    return receipts;
  }
}
