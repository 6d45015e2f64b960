package dev.errand.testkit.contract;

import static dev.errand.Disposition.ACCEPTED;
import static dev.errand.Disposition.DUPLICATE;
import static dev.errand.testkit.contract.Bytes.bytes;
import static dev.errand.testkit.contract.Bytes.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.errand.spi.DocumentStore;
import dev.errand.spi.NewRun;
import dev.errand.spi.QueueStore;
import dev.errand.spi.Receipt;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The engine's small records, and the runs that are submitted with a change to one. */
abstract class DocumentGroup extends StoreGroup {
  DocumentGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void documentIsWrittenReadAndDeleted() {
    assertThat(write(DocumentStore.ABSENT, "one")).isTrue();
    assertThat(write(current().version(), "two")).isTrue();
    assertThat(current().name()).isEqualTo("name");
    assertThat(text(current().content())).isEqualTo("two");

    assertThat(delete()).isTrue();

    assertThat(store.documents().get("things", "name")).isEmpty();
    assertThat(store.documents().list("things")).isEmpty();
  }

  @Test
  void emptyContentIsNotADeletion() {
    write(DocumentStore.ABSENT, "");

    assertThat(current().content()).isEmpty();
    assertThat(current().version()).isNotEqualTo(DocumentStore.ABSENT);
  }

  @Test
  void collectionsAreSeparate() {
    DocumentStore documents = store.documents();
    documents.swap("a", "b:c", DocumentStore.ABSENT, bytes("1"), List.of());
    documents.swap("a", "x/{y} ż", DocumentStore.ABSENT, bytes("2"), List.of());
    documents.swap("a:b", "c", DocumentStore.ABSENT, bytes("3"), List.of());

    assertThat(documents.list("a"))
        .extracting(DocumentStore.Document::name, document -> text(document.content()))
        .containsExactlyInAnyOrder(tuple("b:c", "1"), tuple("x/{y} ż", "2"));
    assertThat(documents.list("a:b")).extracting(DocumentStore.Document::name).containsExactly("c");
  }

  @Test
  void versionNeverComesBack() {
    List<String> versions = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      write(DocumentStore.ABSENT, "same");
      versions.add(current().version());
      write(current().version(), "same");
      versions.add(current().version());
      delete();
    }

    assertThat(versions).doesNotHaveDuplicates();
  }

  @Test
  void wrongVersionChangesAndSubmitsNothing() {
    write(DocumentStore.ABSENT, "one");
    String stale = current().version();
    write(stale, "two");
    RunBuilder draft = run();

    for (String version : List.of(stale, DocumentStore.ABSENT)) {
      assertThat(
              store
                  .documents()
                  .swap("things", "name", version, bytes("three"), List.of(draft.build())))
          .isEmpty();
    }

    assertThat(text(current().content())).isEqualTo("two");
    assertThat(isGone(draft.id())).isTrue();
  }

  @Test
  void swapSubmitsItsRunsUpToAFullQueue() {
    store.queues().set(QUEUE, QueueStore.Setting.MAX_LENGTH, 1);
    List<NewRun> runs =
        Stream.of(run().key("k"), run().key("k"), run(), run().queue("other"))
            .map(RunBuilder::build)
            .toList();
    String id = runs.get(0).id();

    assertThat(store.documents().swap("things", "name", DocumentStore.ABSENT, bytes("one"), runs))
        .contains(List.of(new Receipt(id, ACCEPTED), new Receipt(id, DUPLICATE)));

    assertThat(text(current().content())).isEqualTo("one");
    assertThat(worker(List.of(QUEUE, "other"), TASK).claimIds()).containsExactly(id);
  }

  @Test
  void oneOfManyRacingSwapsWins() throws Exception {
    List<Boolean> won =
        Waits.together(
            8,
            thread ->
                store
                    .documents()
                    .swap(
                        "things",
                        "name",
                        DocumentStore.ABSENT,
                        bytes("by " + thread),
                        List.of(run().build()))
                    .isPresent());

    assertThat(won).containsOnlyOnce(true);
    assertThat(text(current().content())).isEqualTo("by " + won.indexOf(true));
    assertThat(queue().queued()).isEqualTo(1);
  }

  private boolean write(String expected, String content) {
    return store
        .documents()
        .swap("things", "name", expected, bytes(content), List.of())
        .isPresent();
  }

  private boolean delete() {
    return store
        .documents()
        .swap("things", "name", current().version(), null, List.of())
        .isPresent();
  }

  private DocumentStore.Document current() {
    return store.documents().get("things", "name").orElseThrow();
  }
}
