package dev.errand.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.reflect.Reflection;
import dev.errand.BackendException;
import dev.errand.Errand;
import java.io.IOException;
import java.net.Socket;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodySubscribers;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The token, and the sessions that it opens. */
class SignInTest extends Fixture {
  private static final String TOKEN = "0123456789abcdef";

  private long now = 1_900_000_000_000L;

  @ParameterizedTest
  @CsvSource({
    "0123456789ABCDEF, 0123456789abcdef, 401, 200",
    "0123456789abcdef, 0123456789ABCDEF, 200, 401"
  })
  void caseOfTheTokenCountsOnOneConnection(String first, String second, String one, String two)
      throws Exception {
    String request =
        "GET /api/info HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer %s\r\n%s\r\n";
    try (Socket socket = new Socket("127.0.0.1", guarded(errand).port())) {
      String both =
          request.formatted(first, "") + request.formatted(second, "Connection: close\r\n");
      socket.getOutputStream().write(both.getBytes(UTF_8));
      String replies = new String(socket.getInputStream().readAllBytes(), UTF_8);

      assertThat(
              Pattern.compile("HTTP/1.1 (\\d+)").matcher(replies).results().map(it -> it.group(1)))
          .containsExactly(one, two);
    }
  }

  @Test
  void eachSignInHasItsOwnCookieWhichASignOutEnds() {
    Http http = guarded(errand);
    http.post("/session").problem(401);
    String ending = signIn(http);
    String staying = signIn(http);
    http.get("/api/info", "Cookie", ending).ok();

    assertThat(http.delete("/session", "Cookie", ending).header("Set-Cookie"))
        .contains("Max-Age=0");

    http.get("/api/info", "Cookie", ending).problem(401);
    http.get("/api/info", "Cookie", staying).ok();
  }

  @Test
  void cookieCannotBeChangedRenewedOrReadFromTheBackend() {
    Http http = guarded(errand);
    String cookie = signIn(http);
    String stored = errand.documents(Sessions.COLLECTION).list().keySet().iterator().next();
    http.get("/api/info", "Cookie", cookie).ok();

    for (String wrong :
        List.of(
            cookie + "0",
            cookie.replace("=", "=9"),
            cookie.replaceFirst("=.*", "=" + stored),
            cookie.replaceFirst("=.*", "=")
                + cookie.replaceFirst(".*=", "").toUpperCase(Locale.ROOT))) {
      http.get("/api/info", "Cookie", wrong).problem(401);
    }
    http.post("/session", "Cookie", cookie).problem(401);
  }

  @Test
  void signInAndSignOutHoldOnEveryInstanceThatHasTheToken() {
    String cookie;
    try (Dashboard first = Dashboard.builder(errand).listen("0").token(TOKEN).start()) {
      cookie = signIn(new Http(first));
    }
    Http second = guarded(connect("memory://" + namespace));
    Http third = guarded(connect("memory://" + namespace));
    second.get("/api/info", "Cookie", cookie).ok();
    serve(builder -> builder.token(TOKEN + "0")).get("/api/info", "Cookie", cookie).problem(401);

    third.delete("/session", "Cookie", cookie);

    second.get("/api/info", "Cookie", cookie).problem(401);
  }

  @Test
  void onATransportAloneASignInHoldsOnItsOwnInstance() {
    Errand alone = connect("memory-transport://" + namespace);
    Http http = guarded(alone);
    String cookie = signIn(http);

    http.get("/api/info", "Cookie", cookie).ok();
    guarded(alone).get("/api/info", "Cookie", cookie).problem(401);
    assertThat(http.delete("/session", "Cookie", cookie).status()).isEqualTo(204);
    http.get("/api/info", "Cookie", cookie).problem(401);
  }

  @Test
  void inAnOutageNoCookieIsTrustedButTheTokenStillSignsIn() {
    boolean[] down = {false};
    Sessions sessions = sessions(failingWhen(down));
    String before = sessions.open();

    down[0] = true;

    assertThatThrownBy(() -> sessions.isOpen(before)).isInstanceOf(BackendException.class);
    assertThat(sessions.isOpen(before + "0")).isFalse();
    assertThat(sessions.isOpen(sessions.open())).isTrue();
    down[0] = false;
    assertThat(sessions.isOpen(before)).isTrue();
  }

  @Test
  void signOutEndsAnOpenStream() throws Exception {
    Http http = guarded(errand);
    String cookie = signIn(http);
    HttpRequest request =
        HttpRequest.newBuilder(http.uri("/api/events")).header("Cookie", cookie).build();
    CountDownLatch begun = new CountDownLatch(1);
    var events =
        Http.CLIENT.sendAsync(
            request,
            head -> {
              begun.countDown();
              return BodySubscribers.ofString(UTF_8);
            });
    assertThat(begun.await(1, TimeUnit.MINUTES)).isTrue();

    http.delete("/session", "Cookie", cookie);

    assertThat(events.get(1, TimeUnit.MINUTES).body()).startsWith("event: overview");
  }

  @Test
  void lifetimeIsTwelveHoursOrTheSetting() {
    Http brief = serve(builder -> builder.token(TOKEN).sessionLifetime(Duration.ofMillis(1)));
    String cookie = signIn(brief);

    assertThat(setCookie(guarded(errand)))
        .contains("Max-Age=43200;", "HttpOnly", "SameSite")
        .doesNotContain(TOKEN);
    assertThat(setCookie(brief)).contains("Max-Age=1;");
    eventually(() -> brief.get("/api/info", "Cookie", cookie).problem(401));
  }

  @Test
  void sessionEndsWithItsLifetimeAndIsDeletedByTheNextSignIn() {
    Sessions sessions = sessions(errand);
    String cookie = sessions.open();

    now += Duration.ofHours(1).toMillis() - 1;
    assertThat(sessions.isOpen(cookie)).isTrue();
    now++;
    assertThat(sessions.isOpen(cookie)).isFalse();
    sessions.open();
    assertThat(errand.documents(Sessions.COLLECTION).list()).hasSize(1);
  }

  @Test
  void oldestSessionEndsPastTheBound() {
    Sessions sessions = sessions(errand);
    String oldest = sessions.open();
    now++;
    IntStream.range(1, Sessions.MAX_SESSIONS)
        .forEach(
            i ->
                errand
                    .documents(Sessions.COLLECTION)
                    .update("9900000000000-" + i, none -> Optional.of("{}")));
    assertThat(sessions.isOpen(oldest)).isTrue();

    assertThat(sessions.isOpen(sessions.open())).isTrue();

    assertThat(sessions.isOpen(oldest)).isFalse();
    assertThat(errand.documents(Sessions.COLLECTION).list()).hasSize(Sessions.MAX_SESSIONS);
  }

  private Sessions sessions(Errand client) {
    return new Sessions(client, TOKEN, Duration.ofHours(1), () -> Instant.ofEpochMilli(now));
  }

  private Errand failingWhen(boolean[] down) {
    return Reflection.newProxy(
        Errand.class,
        (proxy, method, arguments) -> {
          if (down[0]) {
            throw new BackendException("The backend is away.", new IOException());
          }
          return method.invoke(errand, arguments);
        });
  }

  private Http guarded(Errand client) {
    return serve(client, builder -> builder.token(TOKEN));
  }

  private static String signIn(Http http) {
    return setCookie(http).split(";")[0];
  }

  private static String setCookie(Http http) {
    return http.post("/session", "Authorization", "Bearer " + TOKEN).header("Set-Cookie");
  }
}
