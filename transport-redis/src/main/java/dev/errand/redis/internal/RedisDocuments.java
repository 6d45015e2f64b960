package dev.errand.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.internal.Portions;
import dev.errand.spi.DocumentStore;
import dev.errand.spi.NewRun;
import dev.errand.spi.Portion;
import dev.errand.spi.Receipt;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps documents, a hash for each collection. A version is the name of the request that wrote it.
 */
final class RedisDocuments implements DocumentStore {
  private final Namespace namespace;

  RedisDocuments(Namespace namespace) {
    this.namespace = namespace;
  }

  @Override
  public Optional<Document> get(String collection, String name) {
    return getSome(collection, List.of(name)).items().stream().findFirst();
  }

  @Override
  public List<Document> list(String collection) {
    return Portions.stream(names(collection), some -> getSome(collection, some)).toList();
  }

  @Override
  public List<String> names(String collection) {
    return namespace.run("document-names", RequestWriter.of(1).text(collection)).rest(Reply::text);
  }

  @Override
  public Portion<Document> getSome(String collection, List<String> names) {
    Reply reply = namespace.run("document-read", RequestWriter.of(2).text(collection).texts(names));
    int examined = (int) reply.number();
    return new Portion<>(reply.rest(item -> document(item.text(), item.bytes())), examined);
  }

  @Override
  public Optional<List<Receipt>> swap(
      String collection,
      String name,
      String expected,
      byte @Nullable [] content,
      List<NewRun> runs) {
    return swapAll(collection, List.of(new Swap(name, expected, content, runs))).get(0);
  }

  @Override
  public List<Optional<List<Receipt>>> swapAll(String collection, List<Swap> swaps) {
    RequestWriter request = namespace.namedRequest(2).text(collection).list(swaps.size());
    for (Swap swap : swaps) {
      request.list(4).text(swap.name()).text(swap.expected()).bytes(swap.content());
      CallCodec.write(request, swap.runs());
    }
    Reply answers = namespace.change("document-swap", request, Reply::list);
    return swaps.stream()
        .map(
            swap ->
                Optional.ofNullable(answers.bytesIfAny())
                    .map(letters -> CallCodec.receipts(letters, swap.runs())))
        .toList();
  }

  private static Document document(String name, byte[] stored) {
    int colon = 0;
    while (colon < stored.length - 1 && stored[colon] != ':') {
      colon++;
    }
    return new Document(
        name,
        new String(stored, 0, colon, UTF_8),
        Arrays.copyOfRange(stored, Math.min(colon + 1, stored.length), stored.length));
  }
}
