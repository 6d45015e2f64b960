package dev.errand.webhooks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.standardwebhooks.Webhook;
import com.standardwebhooks.exceptions.WebhookVerificationException;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.http.HttpHeaders;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;

/** An endpoint on a loopback port, which notes each request and answers as it is told. */
final class Receiver implements AutoCloseable {
  static {
    System.setProperty("sun.net.httpserver.nodelay", "true");
  }

  private final HttpServer server;
  private final Queue<Request> requests = new ConcurrentLinkedQueue<>();
  private volatile Consumer<Request> sink = requests::add;
  private volatile Answer answer = new Answer(204, "", Map.of());

  Receiver() {
    try {
      server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.createContext("/", this::serve);
    server.start();
  }

  int port() {
    return server.getAddress().getPort();
  }

  String url() {
    return "http://127.0.0.1:" + port() + "/hook";
  }

  Receiver answer(int status) {
    return answer(status, "", Map.of());
  }

  Receiver answer(int status, String body, Map<String, String> headers) {
    answer = new Answer(status, body, headers);
    return this;
  }

  /** Hands the requests over instead of keeping them. */
  void onRequest(Consumer<Request> newSink) {
    sink = newSink;
  }

  List<Request> requests() {
    return List.copyOf(requests);
  }

  Request last() {
    return requests().get(requests.size() - 1);
  }

  List<String> ids() {
    return requests.stream().map(request -> request.header("webhook-id")).toList();
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      Answer now = answer;
      sink.accept(
          new Request(exchange.getRequestHeaders(), exchange.getRequestBody().readAllBytes()));
      byte[] body = now.body.getBytes(UTF_8);
      now.headers.forEach(exchange.getResponseHeaders()::set);
      exchange.sendResponseHeaders(now.status, body.length == 0 ? -1 : body.length);
      if (body.length > 0) {
        exchange.getResponseBody().write(body);
      }
    }
  }

  record Request(Headers headers, byte[] body) {
    String header(String name) {
      return headers.getFirst(name);
    }

    String text() {
      return new String(body, UTF_8);
    }

    /** Asks the Standard Webhooks project's own library. */
    boolean isVerifiedBy(String secret) {
      try {
        new Webhook(secret).verify(text(), HttpHeaders.of(headers, (name, value) -> true));
        return true;
      } catch (WebhookVerificationException e) {
        return false;
      } catch (Exception e) {
        throw new AssertionError(e);
      }
    }
  }

  private record Answer(int status, String body, Map<String, String> headers) {}
}
