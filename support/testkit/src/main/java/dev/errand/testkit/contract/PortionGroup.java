package dev.errand.testkit.contract;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Disposition;
import dev.errand.internal.Portions;
import dev.errand.spi.DocumentStore;
import dev.errand.spi.DocumentStore.Document;
import dev.errand.spi.DocumentStore.Swap;
import dev.errand.spi.Portion;
import dev.errand.spi.Receipt;
import dev.errand.spi.RunStore.Part;
import dev.errand.spi.StoredRun;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Requests for many runs or documents at once: their order, and their bound in bytes. */
abstract class PortionGroup extends StoreGroup {
  private static final int MEGABYTE = 1 << 20;
  private static final String THINGS = "things";

  PortionGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void smallRunsComeInOnePortionWithoutThoseThatAreGone() {
    List<String> ids = submitMany(10, draft -> draft);
    List<String> asked = new ArrayList<>(ids);
    asked.add(3, run().id());

    Portion<StoredRun> portion = store.runs().readSome(asked, Set.of());

    assertThat(portion.examined()).isEqualTo(11);
    assertThat(portion.items()).extracting(StoredRun::id).isEqualTo(ids);
  }

  @Test
  void largeRunsComeWholeAndNoMoreThanFillAPortion() {
    List<String> ids = submitMany(5, draft -> draft.payload(new byte[3 * MEGABYTE / 2]));

    Portion<StoredRun> portion = store.runs().readSome(ids, Set.of(Part.CALL));

    assertThat(portion.examined()).isEqualTo(3);
    assertThat(portion.items()).extracting(StoredRun::id).isEqualTo(ids.subList(0, 3));
    assertThat(portion.items()).allMatch(run -> run.payload().length == 3 * MEGABYTE / 2);
  }

  @Test
  void swapsOfOneRequestSucceedOrFailEachAlone() {
    DocumentStore documents = store.documents();
    RunBuilder first = run();
    RunBuilder second = run();
    RunBuilder third = run();

    List<Optional<List<Receipt>>> answers =
        documents.swapAll(
            THINGS,
            List.of(
                new Swap("a", DocumentStore.ABSENT, new byte[] {1}, List.of(first.build())),
                new Swap("b", "stale", new byte[] {2}, List.of(second.build())),
                new Swap("c", DocumentStore.ABSENT, new byte[] {3}, List.of(third.build()))));

    assertThat(answers)
        .containsExactly(
            Optional.of(List.of(new Receipt(first.id(), Disposition.ACCEPTED))),
            Optional.empty(),
            Optional.of(List.of(new Receipt(third.id(), Disposition.ACCEPTED))));
    assertThat(isGone(second.id())).isTrue();
    assertThat(queue().queued()).isEqualTo(2);
    assertThat(documents.names(THINGS)).containsExactlyInAnyOrder("a", "c");
    assertThat(Portions.stream(List.of("c", "b", "a"), some -> documents.getSome(THINGS, some)))
        .extracting(Document::name)
        .containsExactly("c", "a");
  }
}
