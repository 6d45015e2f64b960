package dev.errand.cli.internal.submit;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.errand.Call;
import dev.errand.Disposition;
import dev.errand.ErrandException;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.cli.internal.json.RunJson;
import dev.errand.cli.internal.terminal.Output;
import java.time.Instant;
import java.util.Optional;

/** Reports the disposition of a submitted call. */
public final class SubmitResults {
  private SubmitResults() {}

  /** Prints a note for a duplicate or a replacement, and throws if the call was refused. */
  public static void check(Run<?> run, Output out) {
    refusal(run.disposition())
        .ifPresent(
            why -> {
              throw new ErrandException(why);
            });
    if (run.disposition() == Disposition.DUPLICATE) {
      out.note("DUPLICATE: run " + run.id() + " has this key already, so nothing was added.");
    } else if (run.disposition() == Disposition.REPLACED) {
      out.note("REPLACED: run " + run.id() + " has the new payload and time.");
    }
  }

  /** Why nothing was stored, if nothing was. */
  public static Optional<String> refusal(Disposition disposition) {
    return switch (disposition) {
      case STRUCK -> Optional.of("The call is STRUCK, and was not stored: a strike matches it.");
      case DROPPED -> Optional.of("The call was DROPPED by a limit, and was not stored.");
      case ACCEPTED, DUPLICATE, REPLACED -> Optional.empty();
    };
  }

  /** The run as it was submitted. A new one is not read back, which a transport alone cannot do. */
  public static ObjectNode json(Call<String> call, Run<?> run) {
    ObjectNode json;
    if (run.disposition() == Disposition.DUPLICATE || run.disposition() == Disposition.REPLACED) {
      json = RunJson.of(run.status());
    } else {
      json =
          JsonText.object()
              .put("id", run.id())
              .put("task", call.taskName())
              .put("key", call.options().key().orElse(null))
              .put("state", firstState(call, run).name())
              .set("payload", JsonText.value(String.valueOf(call.payload())));
    }
    return json.put("disposition", run.disposition().name());
  }

  private static RunState firstState(Call<String> call, Run<?> run) {
    if (run.disposition() != Disposition.ACCEPTED) {
      return RunState.CANCELLED;
    }
    Instant now = Instant.now();
    Instant due = call.options().at().orElse(now).plus(call.options().after());
    return due.isAfter(now) ? RunState.SCHEDULED : RunState.QUEUED;
  }
}
