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
  private final Step step;

  DocumentRules(Step step) {
    this.step = step;
  }

  @Override
  public Optional<Document> get(String collection, String name) {
    return Optional.ofNullable(step.ledger.documents(collection).get(name));
  }

  @Override
  public List<Document> list(String collection) {
    List<String> names = names(collection);
    names.forEach(step.ledger.documents(collection)::expect);
    return names.stream().flatMap(name -> get(collection, name).stream()).toList();
  }

  @Override
  public List<String> names(String collection) {
    return step.ledger.documents(collection).names();
  }

  @Override
  public Portion<Document> getSome(String collection, List<String> names) {
    int count = step.ledger.documents(collection).expectSome(names);
    return new Portion<>(
        names.stream().limit(count).flatMap(name -> get(collection, name).stream()).toList(),
        count);
  }

  @Override
  public List<Optional<List<Receipt>>> swapAll(String collection, List<Swap> swaps) {
    for (Swap swap : swaps) {
      step.ledger.documents(collection).expect(swap.name());
      new RunRules(step).expect(swap.runs());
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
      step.ledger.documents(collection).remove(name);
    } else {
      String version = Long.toString(step.ledger.nextSequence());
      step.ledger.documents(collection).put(name, new Document(name, version, content));
    }
    step.hint(Topic.DOCUMENT, collection + '/' + name);
    return Optional.of(step.runs().submit(runs));
  }
}
