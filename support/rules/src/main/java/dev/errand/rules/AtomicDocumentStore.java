package dev.errand.rules;

import dev.errand.spi.DocumentStore;
import dev.errand.spi.NewRun;
import dev.errand.spi.Portion;
import dev.errand.spi.Receipt;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Document;

/** Applies each request to a {@link DocumentStore} in an {@link Operation} of its own. */
record AtomicDocumentStore(RulesStore store) implements DocumentStore {
  @Override
  public Optional<Document> get(String collection, String name) {
    return store.applyToRuns(List.of(), operation -> operation.documents().get(collection, name));
  }

  @Override
  public List<Document> list(String collection) {
    return store.applyToRuns(List.of(), operation -> operation.documents().list(collection));
  }

  @Override
  public List<String> names(String collection) {
    return store.applyToRuns(List.of(), operation -> operation.documents().names(collection));
  }

  @Override
  public Portion<Document> getSome(String collection, List<String> names) {
    return store.applyToRuns(
        List.of(), operation -> operation.documents().getSome(collection, names));
  }

  @Override
  public Optional<List<Receipt>> swap(
      String collection,
      String name,
      String expected,
      byte @Nullable [] content,
      List<NewRun> runs) {
    return store.applyAndPropagate(
        operation -> operation.documents().swap(collection, name, expected, content, runs));
  }

  @Override
  public List<Optional<List<Receipt>>> swapAll(String collection, List<Swap> swaps) {
    return store.applyAndPropagate(operation -> operation.documents().swapAll(collection, swaps));
  }
}
