package dev.errand.dashboard;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;

/** The application's own check of who may use a {@link Dashboard}. */
@FunctionalInterface
public interface Guard {
  /**
   * Decides whether to allow a request, and must not read its body. A refused request gets 403,
   * unless this method has set another status and headers, such as 401 with a challenge, or a
   * redirect. If this method throws, the request gets 500.
   */
  boolean allows(HttpServletRequest request, HttpServletResponse response) throws IOException;
}
