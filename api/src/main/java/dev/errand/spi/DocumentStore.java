package dev.errand.spi;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Stores small versioned documents, such as schedules and strikes, in named collections. Their
 * content is opaque to the store. Each change is hinted on {@link Topic#DOCUMENT}.
 */
public interface DocumentStore {
  /** The version of a document that does not exist. */
  String ABSENT = "";

  /** Returns the document with this name, or empty if there is none. */
  Optional<Document> get(String collection, String name);

  /** Returns all documents of a collection, in any order. */
  List<Document> list(String collection);

  /**
   * Returns the names of all documents of a collection, in any order. The default calls {@link
   * #list}.
   */
  default List<String> names(String collection) {
    return list(collection).stream().map(Document::name).toList();
  }

  /**
   * Returns the documents with these names, up to the byte limit of a {@link Portion}. The default
   * reads one document for each call.
   *
   * @param names at most 1,000
   */
  default Portion<Document> getSome(String collection, List<String> names) {
    return names.isEmpty()
        ? new Portion<>(List.of(), 0)
        : new Portion<>(get(collection, names.get(0)).stream().toList(), 1);
  }

  /**
   * Compares and swaps a document. If the document has the expected version, this writes or deletes
   * it and submits the runs, in one atomic operation. If a full queue refuses a run, that run and
   * those after it are left out, and the document is still changed.
   *
   * <p>For example, several workers may try to store a schedule's next time together with the run
   * that is due. Only one finds the version that it read, so the run is submitted once.
   *
   * @param collection the name of the collection, which contains no slash
   * @param expected the version last read, or {@link #ABSENT}
   * @param content the new content, or null to delete the document
   * @param runs the runs to submit with the change, at most 100
   * @return the receipts of the runs; or empty if the version differed, in which case nothing
   *     changed
   */
  Optional<List<Receipt>> swap(
      String collection,
      String name,
      String expected,
      byte @Nullable [] content,
      List<NewRun> runs);

  /**
   * Performs several independent swaps, in one request if the store can. The default calls {@link
   * #swap} for each.
   *
   * @param swaps at most 500, of different documents, with 500 runs at most in all
   * @return the result of {@link #swap} for each, in order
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
   * A stored document.
   *
   * @param name its name in the collection
   * @param version an opaque value that changes with every write. It is never reused, even after
   *     the document is deleted and written again.
   * @param content what was written
   */
  record Document(String name, String version, byte[] content) {}
}
