package dev.errand.rules;

import dev.errand.spi.DocumentStore;
import dev.errand.spi.NewRun;
import dev.errand.spi.Portion;
import dev.errand.spi.Receipt;
import dev.errand.spi.Topic;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Document;

/** Keeps documents, and changes one only from the version that the caller has seen. */
final class DocumentRules implements DocumentStore {
  private final Operation operation;

  DocumentRules(Operation operation) {
    this.operation = operation;
  }

  @Override
  public Optional<Document> get(String collection, String name) {
    return Optional.ofNullable(operation.storage.documents(collection).get(name));
  }

  @Override
  public List<Document> list(String collection) {
    List<String> names = names(collection);
    names.forEach(operation.storage.documents(collection)::preload);
    return names.stream().flatMap(name -> get(collection, name).stream()).toList();
  }

  @Override
  public List<String> names(String collection) {
    return operation.storage.documents(collection).names();
  }

  @Override
  public Portion<Document> getSome(String collection, List<String> names) {
    int count = operation.storage.documents(collection).preloadSome(names);
    return new Portion<>(
        names.stream().limit(count).flatMap(name -> get(collection, name).stream()).toList(),
        count);
  }

  @Override
  public List<Optional<List<Receipt>>> swapAll(String collection, List<Swap> swaps) {
    for (Swap swap : swaps) {
      operation.storage.documents(collection).preload(swap.name());
      new RunRules(operation).preload(swap.runs());
    }
    return DocumentStore.super.swapAll(collection, swaps);
  }

  @Override
  public Optional<List<Receipt>> swap(
      String collection,
      String name,
      String expected,
      byte @Nullable [] content,
      List<NewRun> runs) {
    if (!get(collection, name).map(Document::version).orElse(ABSENT).equals(expected)) {
      return Optional.empty();
    }
    if (content == null) {
      operation.storage.documents(collection).remove(name);
    } else {
      String version = Long.toString(operation.storage.nextSequence());
      operation.storage.documents(collection).put(name, new Document(name, version, content));
    }
    operation.hint(Topic.DOCUMENT, collection + '/' + name);
    return Optional.of(operation.runs().submit(runs));
  }
}
