package dev.errand.dashboard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.ErrandException;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Who is let in, to routes and to a mounted servlet alike. */
class GuardTest extends Fixture {
  private static final String TOKEN = "0123456789abcdef";
  private static final List<String> GUARDED = List.of("/api/count", "/metrics", "/echo", "/echo/a");

  private final AtomicInteger writes = new AtomicInteger();

  record Count(int count) {}

  private Dashboard.Builder extended(Dashboard.Builder builder) {
    return builder
        .servlet("/echo", new Echo())
        .route(Route.get("/count", "Reads.", Count.class, request -> new Count(writes.get())))
        .route(
            Route.post(
                "/count", "Writes.", Count.class, request -> new Count(writes.incrementAndGet())));
  }

  @Test
  void anotherAddressNeedsATokenOrAGuard() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Dashboard.builder(errand).listen("0.0.0.0:0").start())
        .withMessageContaining("Set a token");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> extended(Dashboard.builder(errand)).listen("0.0.0.0:0").monitoringOnly().start());
  }

  @Test
  void wrongSettingsAreRefusedWhereTheyAreGiven() {
    Dashboard.Builder builder = Dashboard.builder(errand);
    for (String address : List.of("", "localhost", "127.0.0.1:70000", "http://localhost:80")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> builder.listen(address))
          .withMessageContaining("HOST:PORT");
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder.token("hunter2"))
        .withMessageNotContaining("hunter2");
    assertThatIllegalArgumentException().isThrownBy(() -> builder.servlet("/health", new Echo()));
    assertThatIllegalArgumentException().isThrownBy(() -> builder.allowHost("https://ops"));
  }

  @Test
  void addressInUseIsReported() {
    String taken = "127.0.0.1:" + serve(builder -> builder).port();

    assertThatThrownBy(() -> Dashboard.builder(errand).listen(taken).start())
        .isInstanceOf(ErrandException.class)
        .hasMessageContaining("Cannot listen on " + taken);
  }

  @Test
  void tokenIsAskedOfAllButHealthChecks() {
    Http http = serve(builder -> extended(builder).token(TOKEN));

    for (String path : GUARDED) {
      http.get(path).problem(401);
      http.get(path, "Authorization", "Bearer " + TOKEN + "x").problem(401);
      assertThat(http.get(path, "Authorization", "Bearer " + TOKEN).status()).isEqualTo(200);
    }
    http.get("/health/live").ok();
    http.get("/health/live/../../api/count").problem(401);
    http.get("/assets/../api/count").problem(401);
  }

  @Test
  void applicationsGuardDecidesAndFailsClosed() {
    Guard guard =
        (request, response) -> {
          String user = String.valueOf(request.getHeader("User"));
          if (user.equals("null")) {
            response.setStatus(401);
          } else if (user.equals("bug")) {
            throw new IllegalArgumentException("a secret");
          }
          return user.equals("ada");
        };
    Http http = serve(builder -> extended(builder).guard(guard));

    for (String path : GUARDED) {
      http.get(path).problem(401);
      http.get(path, "User", "bob").problem(403);
      assertThat(http.get(path, "User", "ada").status()).isEqualTo(200);
    }
    assertThat(http.get("/api/count", "User", "bug").problem(500)).doesNotContain("secret");
    http.get("/health/live").ok();
  }

  @Test
  void foreignHostIsRefused() throws IOException {
    Http http = serve(builder -> extended(builder).allowHost("Ops.example"));

    for (String path : List.of("/api/count", "/echo", "/metrics", "/health/live")) {
      for (String host : List.of("other.example", "localhost.example:80", "192.0.2.1")) {
        assertThat(http.statusAs(host, path)).as(host + path).isEqualTo(403);
      }
      for (String host : List.of("localhost:1", "127.0.0.1", "[::1]:80", "ops.example")) {
        assertThat(http.statusAs(host, path)).as(host + path).isEqualTo(200);
      }
    }
  }

  @Test
  void onANetworkAnyAddressIsAHostButOnlyAllowedNames() {
    OriginChecks origins =
        new OriginChecks(ListenAddress.parse("0.0.0.0:8080"), Set.of("ops.example"));

    List.of("192.0.2.1:8080", "[2001:db8::1]", "ops.example:443").forEach(origins::checkHost);

    assertThatThrownBy(() -> origins.checkHost("other.example:8080"))
        .hasMessageContaining("--allow-host");
  }

  @Test
  void crossSiteRequestChangesNothing() {
    Http http = serve(builder -> extended(builder).allowHost("ops.example"));

    for (String path : List.of("/api/count", "/echo")) {
      for (String origin : List.of("https://other.example", "null", "http://127.0.0.1:1")) {
        http.post(path, "Origin", origin).problem(403);
      }
      http.post(path, "Sec-Fetch-Site", "same-site").problem(403);
      http.get(path, "Sec-Fetch-Site", "cross-site", "Sec-Fetch-Mode", "navigate").problem(403);
    }
    assertThat(writes).hasValue(0);

    http.post("/api/count", "Origin", http.uri("").toString()).ok();
    http.post("/api/count", "Origin", "https://ops.example", "Sec-Fetch-Site", "same-origin").ok();
  }

  @Test
  void readOnlyServesOnlyReads() {
    Http http = serve(builder -> extended(builder).readOnly(true));

    assertThat(http.post("/api/count").problem(403)).contains("read-only");
    assertThat(http.get("/api/count").ok().get("count").asInt()).isZero();
  }

  @Test
  void bodyIsLimitedWithOrWithoutALength() {
    Http http = serve(builder -> extended(builder).bodyLimit(5));

    assertThat(http.postJson("/echo", "12345").body()).isEqualTo("12345");
    http.postJson("/echo", "123456").problem(413);
    http.send(
            "POST",
            "/api/count",
            BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(new byte[6])))
        .problem(413);
  }

  @Test
  void bodyMayHaveAMebibyteAndTheHeadersEightKibibytes() {
    Http http = serve(this::extended);

    assertThat(http.postJson("/echo", "x".repeat(1 << 20)).body()).hasSize(1 << 20);
    http.send(
            "POST",
            "/echo",
            BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(new byte[(1 << 20) + 1])))
        .problem(413);
    http.get("/api/count", "Long", "x".repeat(7 << 10)).ok();
    assertThat(http.get("/api/count", "Long", "x".repeat(8 << 10)).status()).isEqualTo(431);
  }

  @Test
  void addedRouteGetsItsPathAndOnlyItsDeclaredParameters() {
    Route route =
        Route.delete(
                "/things/{id}",
                "Deletes.",
                Count.class,
                request ->
                    new Count(
                        request.path("id").length()
                            + request
                                .query("plus")
                                .map(Integer::parseInt)
                                .orElseThrow(() -> new ProblemException(422, "Give plus."))))
            .query("plus", "A number.");
    Http http = serve(builder -> builder.route(route));

    assertThat(http.delete("/api/things/abc?plus=4").ok().get("count").asInt()).isEqualTo(7);
    assertThat(http.delete("/api/things/abc").problem(422)).isEqualTo("Give plus.");
    assertThat(http.delete("/api/things/abc?minus=4").problem(400)).contains("minus");
    http.get("/api/things/abc?plus=4").problem(405);
  }

  @Test
  void listenTakesItsPortAndAPortAloneIsOnLoopback() {
    URI first;
    try (Dashboard dashboard = Dashboard.builder(errand).listen("0").start()) {
      first = dashboard.uri();
    }

    Dashboard again =
        closing(Dashboard.builder(errand).listen("localhost:" + first.getPort()).start());

    assertThat(first.getHost()).isEqualTo("127.0.0.1");
    assertThat(again.uri()).hasHost("localhost").hasPort(first.getPort());
  }

  @Test
  void infoGivesTheTitleAndWhatMayBeDone() {
    JsonNode plain = serve(builder -> builder.readOnly(true).readOnly(false)).get("/api/info").ok();
    JsonNode named = serve(builder -> builder.title("shop").readOnly(true)).get("/api/info").ok();

    assertThat(plain.get("title").asText()).isEmpty();
    assertThat(plain.get("readOnly").asBoolean()).isFalse();
    assertThat(named.get("title").asText()).isEqualTo("shop");
    assertThat(named.get("readOnly").asBoolean()).isTrue();
  }

  @Test
  void tokenAndGuardMustBothPass() {
    Http http =
        serve(
            builder ->
                builder
                    .token(TOKEN)
                    .guard((request, response) -> request.getHeader("User") != null));

    http.get("/api/info", "User", "ada").problem(401);
    http.get("/api/info", "Authorization", "Bearer " + TOKEN).problem(403);
    http.get("/api/info", "User", "ada", "Authorization", "Bearer " + TOKEN).ok();
  }

  @Test
  void rateLimitAdmitsItsBurstAndThenOnlyItsRate() {
    Http http = serve(builder -> extended(builder).rateLimit(5));
    http.get("/health/live").ok();
    long start = System.nanoTime();

    List<Integer> statuses =
        IntStream.range(0, 40).mapToObj(i -> http.get("/echo").status()).toList();

    long earned = 5 * (System.nanoTime() - start) / 1_000_000_000;
    assertThat(statuses.subList(0, 10)).containsOnly(200);
    assertThat(statuses.stream().filter(status -> status == 200).count())
        .isLessThanOrEqualTo(10 + earned);
  }

  @Test
  void requestsPastTheRateAreRefusedButHealthChecksAreNot() {
    Http http = serve(builder -> extended(builder).rateLimit(1));

    eventually(
        () -> {
          Http.Reply reply = http.get("/api/count");
          reply.problem(429);
          assertThat(reply.header("Retry-After")).isEqualTo("1");
        });
    IntStream.range(0, 5).forEach(i -> http.get("/health/live").ok());
  }

  @Test
  void eachAddressHasItsOwnAllowanceWhichComesBack() {
    AtomicLong nanos = new AtomicLong();
    RateLimiter throttle = new RateLimiter(10, nanos::get);

    assertThat(IntStream.range(0, 99).filter(i -> throttle.allows("a"))).hasSize(20);
    assertThat(throttle.allows("b")).isTrue();
    nanos.addAndGet(500_000_000);
    assertThat(IntStream.range(0, 99).filter(i -> throttle.allows("a"))).hasSize(5);
  }

  @Test
  void monitoringOnlyHasNoPageAndNoApi() {
    Http http = serve(builder -> extended(builder).monitoringOnly());

    http.get("/").problem(404);
    http.get("/api/count").problem(404);
    assertThat(http.get("/metrics").status()).isEqualTo(200);
    assertThat(http.postJson("/echo", "1").body()).isEqualTo("1");
  }

  private static final class Echo extends HttpServlet {
    @Override
    protected void service(HttpServletRequest request, HttpServletResponse response)
        throws IOException {
      var async = request.startAsync();
      request.getReader().transferTo(response.getWriter());
      async.complete();
    }
  }
}
