package dev.errand.core.internal.transport;

import static dev.errand.core.internal.data.Features.needsStore;

import dev.errand.ErrandException;
import dev.errand.admin.RunFilter;
import dev.errand.spi.DocumentStore;
import dev.errand.spi.DocumentStore.Document;
import dev.errand.spi.InspectionStore;
import dev.errand.spi.InspectionStore.Position;
import dev.errand.spi.InspectionStore.Slice;
import dev.errand.spi.InspectionStore.Standing;
import dev.errand.spi.NewRun;
import dev.errand.spi.Receipt;
import dev.errand.spi.StepStore;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a store that a transport alone cannot provide. They hold nothing, and refuse every
 * change.
 */
final class UnsupportedStores {
  static final DocumentStore DOCUMENTS = new Documents();
  static final StepStore STEPS = new Steps();
  static final InspectionStore INSPECTION = new Inspection();

  private UnsupportedStores() {}

  private static final class Documents implements DocumentStore {
    @Override
    public Optional<Document> get(String collection, String name) {
      throw refusalOf(collection);
    }

    @Override
    public List<Document> list(String collection) {
      return List.of();
    }

    @Override
    public Optional<List<Receipt>> swap(
        String collection,
        String name,
        String expected,
        byte @Nullable [] content,
        List<NewRun> runs) {
      throw refusalOf(collection);
    }

    private static ErrandException refusalOf(String collection) {
      return needsStore("Keeping " + collection);
    }
  }

  private static final class Inspection implements InspectionStore {
    @Override
    public Slice list(RunFilter filter, @Nullable Position after, int limit) {
      throw needsStore("Listing runs");
    }

    @Override
    public Optional<Standing> standing(String id) {
      throw needsStore("Explaining a run");
    }
  }

  private static final class Steps implements StepStore {
    @Override
    public Optional<Family> read(String id) {
      return Optional.of(new Family(0, 0, new byte[0], Map.of()));
    }

    @Override
    public boolean add(String id, long token, String group, List<NewRun> children, boolean reopen) {
      throw needsStore("A workflow");
    }

    @Override
    public boolean checkpoint(String id, long token, byte[] checkpoint) {
      throw needsStore("A workflow");
    }
  }
}
