package dev.errand.testkit.contract;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.errand.Documents;
import dev.errand.Errand;
import dev.errand.admin.Strike;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

/** The documents that an application keeps through {@link Errand#documents}. */
abstract class CollectionGroup extends EngineGroup {
  private final Documents notes = errand.documents("notes");

  CollectionGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void anotherClientSeesADocumentCreatedChangedAndDeleted() {
    Documents seen = connect().documents("notes");
    assertThat(seen.get("a")).isEmpty();

    put(notes, "b", "2");
    put(notes, "a", "{ \"price\": 0.10, \"név\": \"😀\" }");
    assertThat(seen.list())
        .containsExactly(entry("a", "{ \"price\": 0.10, \"név\": \"😀\" }"), entry("b", "2"));

    assertThat(notes.update("b", now -> now.map(text -> text + "0"))).contains("20");
    assertThat(notes.update("a", now -> Optional.empty())).isEmpty();
    assertThat(seen.list()).containsExactly(entry("b", "20"));
  }

  @Test
  void changeIsRepeatedWhenAnotherClientGetsInFirst() {
    Documents other = connect().documents("notes");
    List<Optional<String>> given = new ArrayList<>();

    notes.update(
        "a",
        now -> {
          given.add(now);
          if (now.isEmpty()) {
            put(other, "a", "1");
          }
          return Optional.of(now.orElse("") + "2");
        });

    assertThat(given).containsExactly(Optional.empty(), Optional.of("1"));
    assertThat(other.get("a")).contains("12");
  }

  @Test
  void concurrentUpdatesLoseNothing() throws Exception {
    List<Future<?>> writers = new ArrayList<>();
    for (Documents each : List.of(notes, notes, connect().documents("notes"))) {
      writers.add(
          inBackground(
              () -> {
                for (int i = 0; i < 10; i++) {
                  each.update("n", n -> Optional.of("" + (Integer.parseInt(n.orElse("0")) + 1)));
                }
                return true;
              }));
    }
    for (Future<?> writer : writers) {
      finish(writer);
    }

    assertThat(notes.get("n")).contains("30");
  }

  @Test
  void namesKeepDocumentsApartFromEachOtherAndFromTheEngine() {
    List<String> names = List.of("strikes", "schedules", "a/b", "a%2Fb", "A", "a", "{x} é");
    errand.admin().strikes().strike(Strike.of("echo"));

    for (String name : names) {
      put(errand.documents(name), name, "" + names.indexOf(name));
      put(notes, name, "0");
    }

    for (String name : names) {
      assertThat(errand.documents(name).list()).containsOnly(entry(name, "" + names.indexOf(name)));
    }
    assertThat(notes.list()).containsOnlyKeys(names);
    assertThat(errand.admin().strikes().list()).containsExactly(Strike.of("echo"));
    assertThat(errand.schedules().list()).isEmpty();
    Errand elsewhere = connect(builder -> builder.namespace(sandbox.newNamespace()));
    assertThat(elsewhere.documents("notes").list()).isEmpty();
  }

  @Test
  void refusedOrFailedChangeLeavesTheDocument() {
    String largest = '"' + "x".repeat((1 << 20) - 2) + '"';
    put(notes, "a", largest);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> put(notes, "a", largest + " "))
        .withMessageContaining("1 MiB");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> put(notes, "a", "{"))
        .withMessageContaining("not valid JSON");
    assertThatIllegalArgumentException().isThrownBy(() -> put(notes, "", "1"));
    assertThatIllegalStateException()
        .isThrownBy(
            () ->
                notes.update(
                    "a",
                    now -> {
                      throw new IllegalStateException();
                    }));

    assertThat(notes.list()).containsOnly(entry("a", largest));
  }

  private static void put(Documents documents, String name, String json) {
    documents.update(name, now -> Optional.of(json));
  }
}
