package dev.errand.dashboard;

import dev.errand.BackendException;
import dev.errand.ErrandException;
import dev.errand.RunExpiredException;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.eclipse.jetty.http.HttpStatus;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns what was thrown into RFC 9457 problem details. */
final class Problems {
  static final String MEDIA_TYPE = "application/problem+json";

  private static final Logger LOG = LoggerFactory.getLogger(Problems.class);

  private Problems() {}

  record Problem(String type, String title, int status, String detail) {}

  static void send(HttpServletResponse response, Exception thrown) throws IOException {
    Problem problem = of(thrown);
    response.setStatus(problem.status());
    response.setContentType(MEDIA_TYPE);
    response.getOutputStream().write(JsonBodies.write(problem));
  }

  static Problem of(Exception thrown) {
    int status = statusOf(thrown);
    String detail = String.valueOf(thrown.getMessage());
    if (status == 500 && !(thrown instanceof ProblemException)) {
      LOG.error("The dashboard failed to answer a request.", thrown);
      detail = "The server failed. Its log says why.";
    }
    return new Problem("about:blank", HttpStatus.getMessage(status), status, detail);
  }

  private static int statusOf(Exception thrown) {
    if (thrown instanceof ProblemException problem) {
      return problem.status();
    }
    if (thrown instanceof IllegalArgumentException) {
      return 400;
    }
    if (thrown instanceof RunExpiredException) {
      return 404;
    }
    if (thrown instanceof BackendException) {
      return 503;
    }
    if (thrown instanceof UnsupportedOperationException) {
      return 501;
    }
    return thrown instanceof ErrandException ? 409 : 500;
  }
}
