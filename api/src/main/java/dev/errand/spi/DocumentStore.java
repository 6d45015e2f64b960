package dev.errand.spi;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the engine's small records, such as schedules and strikes, in named collections. The store
 * does not look inside them. Each change is hinted on {@link Topic#DOCUMENT}.
 */
public interface DocumentStore {
  /** The version of a document that does not exist. */
  String ABSENT = "";

  /** One document. */
  Optional<Document> get(String collection, String name);

  /** All documents of a collection, in any order. */
  List<Document> list(String collection);

  /** The names of all documents of a collection, in any order. */
  default List<String> names(String collection) {
    return list(collection).stream().map(Document::name).toList();
  }

  /**
   * The documents with these names, bounded in bytes. The default reads one at a time.
   *
   * @param names at most 1,000
   */
  default Portion<Document> getSome(String collection, List<String> names) {
    return names.isEmpty()
        ? new Portion<>(List.of(), 0)
        : new Portion<>(get(collection, names.get(0)).stream().toList(), 1);
  }

  /**
   * If the document has the expected version: writes or deletes it, and submits the runs, all or
   * none. A run that a full queue refuses is left out, with those after it.
   *
   * @param collection holds no slash
   * @param expected the version last read, or {@link #ABSENT}
   * @param content the new content, or null to delete the document
   * @param runs at most 100
   * @return the receipts of the runs, or empty if the version was another and nothing changed
   */
  Optional<List<Receipt>> swap(
      String collection,
      String name,
      String expected,
      byte @Nullable [] content,
      List<NewRun> runs);

  /**
   * Makes several swaps, each as if alone, and in one request where the store can.
   *
   * @param swaps at most 500, of different documents, with 500 runs at most in all
   * @return what {@link #swap} gives for each, in order
   */
  default List<Optional<List<Receipt>>> swapAll(String collection, List<Swap> swaps) {
    return swaps.stream()
        .map(each -> swap(collection, each.name(), each.expected(), each.content(), each.runs()))
        .toList();
  }

  /**
   * The arguments of one {@link #swap}.
   *
   * @param name the document
   * @param expected the version last read, or {@link #ABSENT}
   * @param content the new content, or null to delete the document
   * @param runs the runs to submit with the change
   */
  record Swap(String name, String expected, byte @Nullable [] content, List<NewRun> runs) {}

  /**
   * A stored record.
   *
   * @param name its name in the collection
   * @param version differs after every write, also from those before it was deleted
   * @param content what was written
   */
  record Document(String name, String version, byte[] content) {}
}
