package dev.errand.cli.internal.demo;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;

/** Says why a file operation failed, as the system would, and without the file's name. */
final class IoErrors {
  private IoErrors() {}

  static String of(IOException problem) {
    if (problem instanceof AccessDeniedException) {
      return "Permission denied";
    }
    if (problem instanceof NoSuchFileException) {
      return "No such file or directory";
    }
    if (problem instanceof NotDirectoryException) {
      return "Not a directory";
    }
    String reason =
        problem instanceof FileSystemException named ? named.getReason() : problem.getMessage();
    return requireNonNullElse(reason, problem.getClass().getSimpleName());
  }
}
