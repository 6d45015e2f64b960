package dev.errand;

import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * A named collection of small JSON documents, kept with the namespace's runs. It lets an extension
 * store its own state on whichever backend is in use. It is not a database: there are no queries,
 * and a document stays until it is deleted.
 *
 * <p>Get a collection from {@link Errand#documents}. A document's name has 1 to 1,024 bytes, and
 * its content at most 1 MiB. Every client sees a change as soon as {@link #update} has returned.
 */
public interface Documents {
  /**
   * Returns the JSON text of a document exactly as it was written, or empty if there is no such
   * document.
   */
  Optional<String> get(String name);

  /**
   * Returns the JSON text of every document, in order of name. This reads the whole collection in
   * one request, so keep a collection that you list to a few megabytes.
   */
  Map<String, String> list();

  /**
   * Creates, changes or deletes a document atomically. If another client changes the document
   * first, the function is called again with the new content, so it must be safe to repeat. If the
   * function throws, or returns what it was given, nothing is written.
   *
   * @param change maps the current JSON text to the text to store; empty means no document
   * @return what the function last returned
   * @throws IllegalArgumentException if the new text is not JSON, or is larger than 1 MiB
   * @throws BackendException if the backend did not confirm in time, in which case the change may
   *     have been made; or if other clients kept changing the document for 30 seconds
   */
  Optional<String> update(String name, UnaryOperator<Optional<String>> change);
}
