package dev.errand.cli.internal.demo;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;

/** Refuses a path that cannot serve, before any work is done. */
final class PathArguments {
  private PathArguments() {}

  /** The directory with its links resolved. */
  static Path readableDirectory(String argument) {
    try {
      Path directory = parse(argument).toRealPath();
      if (!Files.isDirectory(directory)) {
        throw new NotDirectoryException(argument);
      }
      if (!Files.isReadable(directory)) {
        throw new AccessDeniedException(argument);
      }
      return directory;
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "Cannot read the directory \"" + argument + "\": " + IoErrors.of(e) + ".", e);
    }
  }

  /** Leaves the file as it is, so that a demo that fails keeps an earlier manifest. */
  static Path writableFile(String argument) {
    Path file = parse(argument);
    try {
      if (Files.isDirectory(file)) {
        throw new FileSystemException(argument, null, "Is a directory");
      }
      Path changed = file;
      if (!Files.exists(file)) {
        changed = requireNonNull(file.toAbsolutePath().getParent()).toRealPath();
        if (!Files.isDirectory(changed)) {
          throw new NotDirectoryException(argument);
        }
      }
      if (!Files.isWritable(changed)) {
        throw new AccessDeniedException(argument);
      }
      return file;
    } catch (IOException e) {
      throw unwritable(argument, e);
    }
  }

  static IllegalArgumentException unwritable(String argument, IOException cause) {
    return new IllegalArgumentException(
        "Cannot write \"" + argument + "\": " + IoErrors.of(cause) + ".", cause);
  }

  private static Path parse(String argument) {
    if (argument.isEmpty()) {
      throw new IllegalArgumentException("A path is empty. Use \".\" for the working directory.");
    }
    try {
      return Path.of(argument);
    } catch (InvalidPathException e) {
      throw new IllegalArgumentException(
          "The path \"" + argument + "\" is not valid in this locale. Try LC_ALL=C.UTF-8.", e);
    }
  }
}
