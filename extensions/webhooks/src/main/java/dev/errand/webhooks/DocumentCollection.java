package dev.errand.webhooks;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.errand.Documents;
import dev.errand.Errand;
import dev.errand.ErrandException;
import dev.errand.internal.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A {@link Documents} collection whose documents are the JSON of one type. */
final class DocumentCollection<T> {
  private static final Logger LOG = LoggerFactory.getLogger(DocumentCollection.class);

  private final String collection;
  private final Documents documents;
  private final Class<T> type;

  DocumentCollection(Errand errand, String name, Class<T> type) {
    this.collection = "errand.webhooks." + name;
    this.documents = errand.documents(collection);
    this.type = type;
  }

  Optional<T> get(String name) {
    return documents.get(name).map(json -> read(name, json));
  }

  /** Skips and logs a document that cannot be read, so that it does not block the others. */
  List<T> list() {
    List<T> all = new ArrayList<>();
    documents
        .list()
        .forEach(
            (name, json) -> {
              try {
                all.add(read(name, json));
              } catch (ErrandException e) {
                LOG.warn("{} It is left out.", e.getMessage());
              }
            });
    return all;
  }

  /** As {@link Documents#update}. */
  Optional<T> update(String name, UnaryOperator<Optional<T>> change) {
    List<Optional<T>> results = new ArrayList<>();
    documents.update(
        name,
        now -> {
          results.add(0, change.apply(now.map(json -> read(name, json))));
          return results.get(0).map(Json::write);
        });
    return results.get(0);
  }

  /** Deletes a document, readable or not, and returns whether it existed. */
  boolean delete(String name) {
    boolean[] found = {false};
    documents.update(
        name,
        now -> {
          found[0] = now.isPresent();
          return Optional.empty();
        });
    return found[0];
  }

  private T read(String name, String json) {
    try {
      return Json.MAPPER.readValue(json, type);
    } catch (JsonProcessingException e) {
      // The cause can quote a secret.
      throw new ErrandException(
          "The document %s in %s cannot be read. A newer release may have written it."
              .formatted(Text.quote(name), collection));
    }
  }
}
