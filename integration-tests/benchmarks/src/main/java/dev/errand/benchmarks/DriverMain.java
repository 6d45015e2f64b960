package dev.errand.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The process behind a {@link DriverProcess} in Java. Its argument names a {@link Product}. */
final class DriverMain {
  /** The variable that has the servers' URLs, separated by spaces. */
  static final String URLS = "BENCH_URLS";

  private final Product product;
  private final List<String> urls;
  private @Nullable Driver driver;

  private DriverMain(Product product, List<String> urls) {
    this.product = product;
    this.urls = urls;
  }

  public static void main(String[] args) {
    try {
      List<String> urls = List.of(requireNonNull(System.getenv(URLS), URLS).split(" ", -1));
      new DriverMain(Product.valueOf(args[0]), urls).serve();
    } catch (Exception | LinkageError e) {
      LoggerFactory.getLogger(DriverMain.class).error("The request failed.", e);
      System.exit(1);
    }
    System.exit(0);
  }

  private void serve() throws Exception {
    ObjectMapper json = new ObjectMapper();
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      long[] reply = answer(json.readValue(line, Request.class));
      System.out.println(DriverProcess.REPLY + json.writeValueAsString(reply));
    }
  }

  private long[] answer(Request request) throws Exception {
    long[] reply = {};
    switch (request.operation()) {
      case "open" -> driver = product.open(urls);
      case "submit" -> reply = new long[] {driver().submit(request.runs())};
      case "drain" -> reply = new long[] {driver().drain(request.runs())};
      case "verify" -> driver().verify(request.runs());
      case "heap" -> reply = heapLimitAndUse();
      case "close" -> {
        driver().close();
        driver = null;
      }
      default -> reply = driver().answer(request);
    }
    return reply;
  }

  private Driver driver() {
    return requireNonNull(driver, "The first request must be \"open\".");
  }

  private static long[] heapLimitAndUse() {
    var memory = ManagementFactory.getMemoryMXBean();
    memory.gc();
    return new long[] {memory.getHeapMemoryUsage().getMax(), memory.getHeapMemoryUsage().getUsed()};
  }
}
