package dev.errand.cli.internal.command;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Lets a subcommand use an option that came before its name. */
final class ParentOptions {
  private static final Set<String> SHARED =
      Set.of("--url", "--store", "--namespace", "--json", "--log-format");

  private ParentOptions() {}

  /**
   * Refuses a parent's option that would be ignored, as the filter in {@code dead --task a purge
   * --all} is.
   */
  static void check(CommandSpec command) {
    CommandSpec parent = command.parent();
    for (OptionSpec option : parent == null ? List.<OptionSpec>of() : parent.options()) {
      if (!option.typedValues().isEmpty() && !SHARED.contains(option.longestName())) {
        throw new IllegalArgumentException(
            "Put " + option.longestName() + " after '" + command.name() + "'.");
      }
    }
  }

  /** The option's value from the nearest parent command that was given it. */
  static Optional<String> option(@Nullable CommandSpec command, String name) {
    CommandSpec parent = command == null ? null : command.parent();
    if (parent == null) {
      return Optional.empty();
    }
    OptionSpec option = parent.findOption(name);
    return option == null || option.typedValues().isEmpty()
        ? option(parent, name)
        : Optional.of(option.typedValues().get(0).toString());
  }
}
