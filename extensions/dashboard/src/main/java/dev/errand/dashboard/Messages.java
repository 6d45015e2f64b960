package dev.errand.dashboard;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.errand.Disposition;
import dev.errand.Outcome;
import dev.errand.Progress;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.admin.Page;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * The request and reply bodies that several routes share. A record's name is part of the OpenAPI
 * document.
 */
final class Messages {
  private static final int MAX_MESSAGE_LENGTH = 300;

  private Messages() {}

  /** A name goes in a body, as it may hold what a path cannot. */
  record Named(String name) {}

  record Changed(@JsonPropertyDescription("False if it was so already.") boolean changed) {}

  record Submitted(String id, Disposition disposition) {
    static Submitted of(Run<?> run) {
      return new Submitted(run.id(), run.disposition());
    }
  }

  record RunPage(
      List<RunSummary> items,
      @JsonPropertyDescription("The cursor of the next page. Only the last page has none.")
          Optional<String> next) {
    static RunPage of(Page<RunStatus> page) {
      return new RunPage(page.items().stream().map(RunSummary::of).toList(), page.next());
    }
  }

  record RunSummary(
      String id,
      String task,
      String queue,
      Optional<String> key,
      RunState state,
      int priority,
      int attempts,
      Instant submittedAt,
      Instant dueAt,
      Optional<Instant> startedAt,
      Optional<Instant> endedAt,
      Optional<Progress> progress,
      @JsonPropertyDescription("Why it failed or was cancelled.") Optional<String> reason,
      @JsonPropertyDescription("The start of the message of that ending.")
          Optional<String> message) {

    static RunSummary of(RunStatus run) {
      Outcome<String> outcome =
          run.state() == RunState.SUCCEEDED ? null : run.outcome().orElse(null);
      String reason = null;
      String message = null;
      if (outcome instanceof Outcome.Failed<String> failed) {
        reason = failed.reason().name();
        message = failed.failure().toString();
      } else if (outcome instanceof Outcome.Cancelled<String> cancelled) {
        reason = cancelled.reason().name();
        message = cancelled.message();
      }
      return new RunSummary(
          run.id(),
          run.task(),
          run.queue(),
          run.key(),
          run.state(),
          run.priority().level(),
          run.attempts(),
          run.submittedAt(),
          run.dueAt(),
          run.startedAt(),
          run.endedAt(),
          run.progress(),
          Optional.ofNullable(reason),
          Optional.ofNullable(message).map(text -> truncate(text, MAX_MESSAGE_LENGTH)));
    }
  }

  /** Cuts the text to this length, without splitting a surrogate pair. */
  static String truncate(String text, int length) {
    if (text.length() <= length) {
      return text;
    }
    return text.substring(0, Character.isLowSurrogate(text.charAt(length)) ? length - 1 : length);
  }
}
