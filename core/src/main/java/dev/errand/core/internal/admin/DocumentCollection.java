package dev.errand.core.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.errand.BackendException;
import dev.errand.Documents;
import dev.errand.core.internal.engine.Engine;
import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import dev.errand.spi.DocumentStore;
import dev.errand.spi.DocumentStore.Document;
import java.net.URLEncoder;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;

/** An application's documents. A prefix keeps their collections apart from the engine's. */
public final class DocumentCollection implements Documents {
  private static final int MAX_BYTES = 1 << 20;
  private static final long UPDATE_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(30);
  private static final long FIRST_BACKOFF_NANOS = TimeUnit.MICROSECONDS.toNanos(500);
  private static final int MAX_DOUBLINGS = 6;

  private final Engine engine;
  private final String collection;

  public DocumentCollection(Engine engine, String name) {
    this.engine = engine;
    this.collection = "documents:" + URLEncoder.encode(Checks.name("collection name", name), UTF_8);
  }

  @Override
  public Optional<String> get(String name) {
    return read(name).map(DocumentCollection::text);
  }

  @Override
  public Map<String, String> list() {
    Map<String, String> all = new TreeMap<>();
    store().list(collection).forEach(document -> all.put(document.name(), text(document)));
    return Collections.unmodifiableMap(all);
  }

  @Override
  public Optional<String> update(String name, UnaryOperator<Optional<String>> change) {
    long start = System.nanoTime();
    for (int conflicts = 0; System.nanoTime() - start < UPDATE_TIMEOUT_NANOS; conflicts++) {
      Optional<Document> stored = read(name);
      Optional<String> before = stored.map(DocumentCollection::text);
      Optional<String> after = requireNonNull(change.apply(before), "The change gave null.");
      if (after.equals(before)) {
        return after;
      }
      String version = stored.map(Document::version).orElse(DocumentStore.ABSENT);
      byte[] content = after.map(this::checked).orElse(null);
      if (store().swap(collection, name, version, content, List.of()).isPresent()) {
        return after;
      }
      long maxBackoff = FIRST_BACKOFF_NANOS << Math.min(conflicts, MAX_DOUBLINGS);
      LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(maxBackoff));
    }
    throw new BackendException(
        "Other clients kept changing the document %s for 30 seconds. Spread the writes over several."
            .formatted(Text.quote(name)));
  }

  private Optional<Document> read(String name) {
    return store().get(collection, Checks.key("document name", name));
  }

  private byte[] checked(String json) {
    if (json.length() > MAX_BYTES || json.getBytes(UTF_8).length > MAX_BYTES) {
      throw new IllegalArgumentException("The document is larger than 1 MiB. Split it in several.");
    }
    return engine.json.check("document", json);
  }

  private DocumentStore store() {
    engine.checkOpen();
    return engine.store.documents();
  }

  private static String text(Document document) {
    return new String(document.content(), UTF_8);
  }
}
