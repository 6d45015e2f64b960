package dev.errand.cli.internal.input;

import dev.errand.ErrandException;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.cli.internal.terminal.Terminal;
import picocli.CommandLine.Option;

/** Asks before a change that cannot be undone, as a picocli mixin. */
public final class Confirmation {
  @Option(
      names = {"-y", "--yes"},
      description = "Does not ask first.")
  private boolean yes;

  /**
   * For a change that deletes data: with no terminal to ask on, it needs {@code --yes}.
   *
   * @param action such as "Purge 3 dead letters"
   */
  public void require(Output out, String action) {
    if (!yes && !Terminal.isTty()) {
      throw new IllegalArgumentException(
          action + "? There is no terminal to ask on, so nothing was changed. Add --yes.");
    }
    askOnATerminal(out, action);
  }

  /** For a change that deletes nothing, which a script makes without {@code --yes}. */
  public void askOnATerminal(Output out, String action) {
    if (!yes && Terminal.isTty() && !out.ask(action + "? [y/N] ").matches("(?i)y|yes")) {
      throw new ErrandException("Nothing was changed.");
    }
  }
}
