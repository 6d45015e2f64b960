package dev.errand.webhooks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.errand.internal.Text;
import java.io.IOException;
import java.net.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import okhttp3.Call;
import okhttp3.ConnectionPool;
import okhttp3.Headers;
import okhttp3.Interceptor;
import okhttp3.MediaType;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import okio.BufferedSource;

/**
 * Posts to endpoints, with no proxy, redirect, cookie or compression.
 *
 * <p>Neither a DNS lookup nor a socket responds to an interrupt. So each request runs on a thread
 * of its own, and the handler, which waits for it, closes the socket at the deadline or at an
 * interrupt. Idle threads and connections expire, so this class needs no closing.
 */
final class HttpSender {
  private static final MediaType JSON = MediaType.get("application/json");
  private static final String STATUS_HEADER = "Errand-Status";

  /** For the TLS handshake, the status line and the headers. */
  private static final int MAX_HEADER_BYTES = 256 << 10;

  /** No byte of a TLS record can be read before all of it has arrived. */
  private static final int TLS_RECORD_BYTES = 20 << 10;

  private final WebhookSettings settings;
  private final OkHttpClient client;
  private final ExecutorService threads =
      new ThreadPoolExecutor(
          0, Integer.MAX_VALUE, 2, TimeUnit.SECONDS, new SynchronousQueue<>(), HttpSender::daemon);

  HttpSender(WebhookSettings settings, Network network) {
    GuardedSockets sockets = new GuardedSockets(settings.guard(), network);
    this.settings = settings;
    this.client =
        new OkHttpClient.Builder()
            .socketFactory(sockets)
            .dns(sockets)
            .proxy(Proxy.NO_PROXY)
            .followRedirects(false)
            // With HTTP/2 endpoints would share a connection, and fail together.
            .protocols(List.of(Protocol.HTTP_1_1))
            .connectionPool(new ConnectionPool(256, 30, TimeUnit.SECONDS))
            .connectTimeout(Duration.ZERO)
            .readTimeout(Duration.ZERO)
            .writeTimeout(Duration.ZERO)
            .addNetworkInterceptor(HttpSender::hideStatus)
            .build();
  }

  /** Returns by the deadline, whatever the endpoint does. */
  EndpointResponse post(String url, Map<String, String> headers, byte[] body)
      throws InterruptedException {
    Call call =
        client.newCall(
            new Request.Builder()
                .url(url)
                .headers(Headers.of(headers))
                .header("User-Agent", "Errand-Webhooks")
                .header("Accept-Encoding", "identity")
                .post(RequestBody.create(body, JSON))
                .build());
    long millis = settings.timeout().toMillis();
    try {
      return threads.submit(() -> execute(call)).get(millis, TimeUnit.MILLISECONDS);
    } catch (ExecutionException e) {
      return failure(requireNonNull(e.getCause()));
    } catch (TimeoutException e) {
      call.cancel();
      String limit = millis % 1000 == 0 ? millis / 1000 + " s" : millis + " ms";
      return EndpointResponse.none(
          "The endpoint timed out: it gave no whole reply within " + limit + ".");
    } catch (InterruptedException e) {
      call.cancel();
      throw e;
    }
  }

  private EndpointResponse execute(Call call) throws IOException {
    ReadBudget budget = new ReadBudget(MAX_HEADER_BYTES, call::cancel);
    try (budget;
        Response response = call.execute()) {
      budget.reset(settings.replyLimit() + TLS_RECORD_BYTES);
      BufferedSource body = response.body().source();
      if (isTooLong(body, budget)) {
        call.cancel();
      }
      int kept = Math.min(settings.replyLimit(), EndpointResponse.MAX_TEXT_LENGTH);
      return new EndpointResponse(
          Integer.parseInt(requireNonNull(response.header(STATUS_HEADER))),
          body.readString(Math.min(kept, body.getBuffer().size()), UTF_8),
          response.header("Retry-After"),
          false);
    } catch (IOException e) {
      if (budget.isExceeded()) {
        return EndpointResponse.none(
            "The endpoint sent more than " + (MAX_HEADER_BYTES >> 10) + " KiB of headers.");
      }
      throw e;
    }
  }

  /** Buffers the body, up to the limit. */
  private boolean isTooLong(BufferedSource body, ReadBudget budget) throws IOException {
    try {
      return body.request(settings.replyLimit() + 1L);
    } catch (IOException e) {
      if (budget.isExceeded()) {
        return true;
      }
      throw e;
    }
  }

  /**
   * Moves the status into a header and reports 200. Otherwise OkHttp would itself resend after a
   * 408 or a 503, outside of the retry policy.
   */
  private static Response hideStatus(Interceptor.Chain chain) throws IOException {
    Response response = chain.proceed(chain.request());
    return response
        .newBuilder()
        .code(200)
        .header(STATUS_HEADER, Integer.toString(response.code()))
        .build();
  }

  private static EndpointResponse failure(Throwable error) {
    if (error instanceof AddressGuard.Refusal) {
      return new EndpointResponse(0, String.valueOf(error.getMessage()), null, true);
    }
    // A message can quote what the endpoint sent.
    String cause = error.getClass().getSimpleName() + ": " + error.getMessage();
    return EndpointResponse.none(
        Text.escape(
            cause.substring(0, Math.min(cause.length(), EndpointResponse.MAX_TEXT_LENGTH))));
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "errand-webhooks");
    thread.setDaemon(true);
    return thread;
  }
}
