package dev.errand.core.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.admin.Page;
import dev.errand.admin.RunFilter;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.run.StatusList;
import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import dev.errand.spi.InspectionStore.Position;
import dev.errand.spi.InspectionStore.Slice;
import java.util.ArrayDeque;
import java.util.Base64;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Builds one page of runs. The full list is a sequence of sections, each backed by an index in the
 * store: one for each unended state and queue, one for dead letters, and one for succeeded and
 * cancelled runs. A cursor is a section and a position in it.
 */
final class RunLister {
  private static final List<Set<RunState>> STATE_GROUPS =
      List.of(
          Set.of(RunState.RUNNING),
          Set.of(RunState.QUEUED),
          Set.of(RunState.WAITING),
          Set.of(RunState.SCHEDULED),
          Set.of(RunState.FAILED),
          Set.of(RunState.SUCCEEDED, RunState.CANCELLED));
  private static final Pattern CURSOR =
      Pattern.compile(
          "([0-5])\\.([\\w-]*)(?:\\.([0-7]?[0-9a-f]{1,15})\\.([0-9A-Z]{26})\\.(\\d{1,9}))?");

  /** How long one page searches for matching runs before it returns a cursor with what it has. */
  private static final long SEARCH_TIMEOUT_NANOS = 250_000_000;

  private static final int MIN_SECTIONS_PER_PAGE = 100;

  private final Engine engine;
  private final RunFilter filter;
  private final Deque<Section> sections = new ArrayDeque<>();
  private final long startedAt = System.nanoTime();
  private @Nullable Position position;
  private int sectionsRead;

  private RunLister(Engine engine, RunFilter filter) {
    this.engine = engine;
    this.filter = filter;
  }

  static Page<RunStatus> page(Engine engine, RunFilter filter, int size, @Nullable String cursor) {
    Checks.between("page size", size, 1, 1000);
    RunLister lister = new RunLister(engine, filter);
    lister.plan(cursor == null ? new Section(0, "") : lister.resume(cursor));
    return lister.page(size);
  }

  private Page<RunStatus> page(int size) {
    Set<String> ids = take(size);
    Optional<String> next = cursor();
    if (ids.size() == size && take(1).isEmpty()) {
      next = cursor();
    }
    List<RunStatus> runs =
        StatusList.read(
            engine, List.copyOf(ids), run -> filter.matches(run.state(), run.queue(), run.task()));
    return new Page<>(runs, next);
  }

  private Set<String> take(int count) {
    Set<String> ids = new LinkedHashSet<>();
    while (ids.size() < count && !sections.isEmpty()) {
      Slice slice =
          engine.store.inspection().list(narrow(sections.element()), position, count - ids.size());
      ids.addAll(slice.ids());
      position = slice.next();
      if (position == null) {
        sections.remove();
        sectionsRead++;
      }
      boolean mayTimeOut = position != null || sectionsRead >= MIN_SECTIONS_PER_PAGE;
      if (mayTimeOut && System.nanoTime() - startedAt > SEARCH_TIMEOUT_NANOS) {
        break;
      }
    }
    return ids;
  }

  private void plan(Section from) {
    List<String> queues = null;
    for (int group = from.group; group < STATE_GROUPS.size(); group++) {
      List<RunState> states = states(group);
      if (!states.isEmpty() && states.get(0).isEnded()) {
        sections.add(new Section(group, ""));
      } else if (!states.isEmpty()) {
        queues = queues == null ? queues() : queues;
        for (String queue : queues) {
          if (group > from.group || queue.compareTo(from.queue) >= 0) {
            sections.add(new Section(group, queue));
          }
        }
      }
    }
    if (!from.equals(sections.peek())) {
      position = null;
    }
  }

  private List<String> queues() {
    return filter
        .queue()
        .map(List::of)
        .orElseGet(() -> engine.store.queues().names().stream().sorted().toList());
  }

  private List<RunState> states(int group) {
    return STATE_GROUPS.get(group).stream().filter(filter.states()::contains).toList();
  }

  private RunFilter narrow(Section section) {
    List<RunState> states = states(section.group);
    RunFilter narrowed = filter.inState(states.get(0), states.toArray(RunState[]::new));
    return section.queue.isEmpty() ? narrowed : narrowed.inQueue(section.queue);
  }

  private Optional<String> cursor() {
    Section section = sections.peek();
    if (section == null) {
      return Optional.empty();
    }
    String queue =
        Base64.getUrlEncoder().withoutPadding().encodeToString(section.queue.getBytes(UTF_8));
    String place =
        position == null
            ? ""
            : ".%s.%s.%s"
                .formatted(Long.toHexString(position.score()), position.id(), position.part());
    return Optional.of(section.group + "." + queue + place);
  }

  private Section resume(String cursor) {
    Matcher parts = CURSOR.matcher(cursor);
    // Valid Base64 never has a length of 4n + 1.
    if (!parts.matches() || parts.group(2).length() % 4 == 1) {
      throw new IllegalArgumentException(
          "The cursor " + Text.quote(cursor) + " is not from a page.");
    }
    if (parts.group(3) != null) {
      position =
          new Position(
              Long.parseLong(parts.group(3), 16), parts.group(4), Integer.parseInt(parts.group(5)));
    }
    return new Section(
        Integer.parseInt(parts.group(1)),
        new String(Base64.getUrlDecoder().decode(parts.group(2)), UTF_8));
  }

  /** An index into {@link #STATE_GROUPS}, and a queue name, which is empty for ended states. */
  private record Section(int group, String queue) {}
}
