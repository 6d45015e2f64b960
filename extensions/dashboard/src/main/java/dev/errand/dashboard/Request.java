package dev.errand.dashboard;

import java.util.Optional;

/** The path and query parameters of a request to a {@link Route}. */
public interface Request {
  /** The decoded part of the path that stands for {@code {name}}. */
  String path(String name);

  /** A parameter that the route {@linkplain Route#query declares}, unless it is absent or empty. */
  Optional<String> query(String name);
}
