package dev.errand.dashboard;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;

/** The application's own check of who may use a {@link Dashboard}. */
@FunctionalInterface
public interface Guard {
  /**
   * Judges a request, without reading its body. A refused one gets 403, or the status that this set
   * with its headers: 401 with a challenge, say, or a redirect. Throwing refuses it with 500.
   */
  boolean allows(HttpServletRequest request, HttpServletResponse response) throws IOException;
}
