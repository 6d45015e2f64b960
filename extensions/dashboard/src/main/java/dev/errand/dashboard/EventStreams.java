package dev.errand.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.http.Context;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.slf4j.LoggerFactory;

/**
 * Sends the overview as server-sent events. A stream keeps its request's thread, so that a client
 * that stops reading holds up no other; there are fewer streams than the server has threads.
 */
final class EventStreams implements AutoCloseable {
  private static final int MAX_STREAMS = 100;
  private static final long PERIOD_SECONDS = 2;

  private final Supplier<?> overview;
  private final Predicate<HttpServletRequest> admitted;
  private final Semaphore permits = new Semaphore(MAX_STREAMS);
  private final CountDownLatch closed = new CountDownLatch(1);

  /** A stream ends once its request is no longer admitted, as after a sign-out. */
  EventStreams(Supplier<?> overview, Predicate<HttpServletRequest> admitted) {
    this.admitted = admitted;
    this.overview = overview;
  }

  void serve(Context context) throws InterruptedException {
    if (!permits.tryAcquire()) {
      throw new ProblemException(429, MAX_STREAMS + " streams are open already. Close one.");
    }
    try {
      context.contentType("text/event-stream").header("X-Accel-Buffering", "no");
      ServletOutputStream out = context.res().getOutputStream();
      do {
        out.write(next().getBytes(UTF_8));
        out.flush();
      } while (!closed.await(PERIOD_SECONDS, TimeUnit.SECONDS) && admitted.test(context.req()));
    } catch (IOException e) {
      LoggerFactory.getLogger(EventStreams.class).debug("A stream has ended: {}", e.toString());
    } finally {
      permits.release();
    }
  }

  @Override
  public void close() {
    closed.countDown();
  }

  private String next() {
    try {
      return event("overview", overview.get());
    } catch (RuntimeException e) {
      return event("problem", Problems.of(e));
    }
  }

  private static String event(String name, Object data) {
    return "event: " + name + "\ndata: " + new String(JsonBodies.write(data), UTF_8) + "\n\n";
  }
}
