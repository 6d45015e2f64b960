package dev.errand.servers;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Who runs a database server, which refuses root: this JVM's user, or nobody in place of root. */
final class ServerUser {
  private static final int NOBODY = 65_534;

  private final boolean root;

  private ServerUser(boolean root) {
    this.root = root;
  }

  /** Makes that user the owner of a new directory. */
  static ServerUser owning(Scratch scratch) {
    Path directory = scratch.directory();
    try {
      boolean root = Files.getAttribute(directory, "unix:uid").equals(0);
      if (root) {
        Files.setAttribute(directory, "unix:uid", NOBODY);
      }
      return new ServerUser(root);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Lets that user read a file, whatever the umask. */
  Path give(Path file) {
    try {
      return root ? Files.setAttribute(file, "unix:uid", NOBODY) : file;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A command that runs the program as that user, with no process in between. */
  List<String> command(String program, List<String> arguments) {
    List<String> command = new ArrayList<>();
    if (root) {
      command.add(Programs.find("setpriv", "util-linux", List.of()));
      command.addAll(List.of("--reuid=" + NOBODY, "--regid=" + NOBODY, "--clear-groups"));
    }
    command.add(program);
    command.addAll(arguments);
    return command;
  }
}
