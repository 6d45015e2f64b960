package dev.errand.cli.internal.dead;

import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.ErrandException;
import dev.errand.admin.DeadLetters;
import dev.errand.cli.internal.command.BackendCommand;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.input.Confirmation;
import dev.errand.cli.internal.input.Names;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.cli.internal.terminal.Formats;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.internal.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What replay and purge share: choosing dead letters, and reporting those that were left. */
abstract class DeadChangeCommand extends BackendCommand {
  @Parameters(arity = "0..*", paramLabel = "RUN", description = "The ids of dead letters.")
  private List<String> ids = new ArrayList<>();

  @Option(names = "--all", description = "Takes all dead letters.")
  private boolean all;

  @Mixin private DeadFilter filter = new DeadFilter();
  @Mixin Confirmation confirmation = new Confirmation();

  private final String done;

  /** Takes the verb's past tense, such as "Purged". */
  DeadChangeCommand(String done) {
    this.done = done;
  }

  /** Asks for confirmation, if the change needs it. {@code named} is true if ids were given. */
  abstract void confirm(Output out, String letters, boolean named);

  abstract boolean change(DeadLetters dead, String id);

  abstract long changeAll(DeadLetters dead);

  @Override
  protected final void check() {
    if (ids.isEmpty() != (all || filter.isGiven())) {
      throw new IllegalArgumentException(
          "Give either the ids of dead letters, or --all, --task or --queue.");
    }
  }

  @Override
  protected final int run(Errand errand, Output out) {
    DeadLetters dead = errand.admin().deadLetters();
    if (ids.isEmpty() && !filter.isGiven()) {
      return runOnAll(dead, out);
    }
    List<String> chosen =
        ids.isEmpty() ? filter.ids(dead) : ids.stream().map(Names::runId).distinct().toList();
    if (!chosen.isEmpty()) {
      confirm(out, letters(chosen.size()), !ids.isEmpty());
    }
    int exit = ExitCode.OK;
    long changed = 0;
    for (String id : chosen) {
      try {
        if (change(dead, id)) {
          changed++;
        } else {
          out.note("errand: " + Text.quote(id) + " is not the id of a dead letter.");
          exit = ExitCode.NOT_FOUND;
        }
      } catch (BackendException e) {
        report(out, changed);
        throw e;
      } catch (ErrandException e) {
        out.note("errand: " + e.getMessage());
        exit = ExitCode.FAILED;
      }
    }
    report(out, changed);
    return exit;
  }

  private int runOnAll(DeadLetters dead, Output out) {
    long count = dead.count();
    if (count > 0) {
      confirm(out, letters(count), false);
    }
    long changed = count == 0 ? 0 : changeAll(dead);
    report(out, changed);
    if (changed < count) {
      out.note(
          "errand: Left %s: another run holds the key, or another client came first."
              .formatted(letters(count - changed)));
    }
    return changed < count ? ExitCode.FAILED : ExitCode.OK;
  }

  private void report(Output out, long changed) {
    out.answer(
        done + " " + letters(changed) + ".",
        JsonText.object().put(done.toLowerCase(Locale.ROOT), changed));
  }

  private static String letters(long count) {
    return Formats.count(count, "dead letter", "dead letters");
  }
}
