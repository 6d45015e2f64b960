package dev.errand.cli.internal.command;

import static java.util.Objects.requireNonNullElse;

import picocli.CommandLine.IVersionProvider;

/** Tells which release of Errand this is. */
public final class VersionProvider implements IVersionProvider {
  /** The version in the jar's manifest. */
  public static String version() {
    return requireNonNullElse(
        VersionProvider.class.getPackage().getImplementationVersion(), "(not packaged)");
  }

  @Override
  public String[] getVersion() {
    return new String[] {"errand " + version()};
  }
}
