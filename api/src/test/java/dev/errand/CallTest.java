package dev.errand;

import static dev.errand.Refusals.assertNullRefused;
import static dev.errand.Refusals.assertRefused;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CallTest {
  private static final Task<String, Void> TASK = Task.of("send", String.class);
  private static final Call<Void> CALL = TASK.call("x");
  private static final Instant TIME = Instant.parse("2030-01-01T00:00:00Z");

  @Test
  void eachOptionSetsItselfAlone() {
    allButTheTime()
        .option(call -> call.after(ofSeconds(4)), "after", Duration.ZERO, ofSeconds(4))
        .verify();
    allButTheTime().option(call -> call.at(TIME), "at", null, TIME).verify();
  }

  @Test
  void laterOfAtAndAfterWins() {
    assertThat(CALL.at(TIME).after(ofSeconds(1)).options().at()).isEmpty();
    assertThat(CALL.after(ofSeconds(1)).at(TIME).options().after()).isZero();
  }

  @Test
  void callByNameHasJsonAndNoTask() {
    assertThat(Call.named("t", "{}"))
        .returns("t", Call::taskName)
        .returns("{}", Call::payload)
        .returns(Optional.empty(), Call::task);
    assertThat(CALL)
        .returns("send", Call::taskName)
        .returns("x", Call::payload)
        .returns(Optional.of(TASK), Call::task);
  }

  @Test
  void valuesAreBounded() {
    Refusals.name(name -> Call.named(name, "1").taskName());
    Refusals.name(name -> CALL.queue(name).options().queue().orElseThrow());
    Refusals.name(name -> CALL.header(name, "").options().headers().keySet().iterator().next());
    Refusals.key(key -> CALL.key(key).options().key().orElseThrow());
    Refusals.notNegative(period -> CALL.after(period).options().after());
    Refusals.notNegative(period -> CALL.uniqueFor(period).options().uniqueFor());
    Refusals.positive(period -> CALL.expiresAfter(period).options().expiresAfter().orElseThrow());
    Refusals.positive(period -> CALL.timeout(period).options().timeout().orElseThrow());
    assertNullRefused(
        () -> CALL.priority(null),
        () -> CALL.retry(null),
        () -> CALL.header("h", null),
        () -> Call.named("t", null));
  }

  @Test
  void dueTimeIsAtMostTheYear9000() {
    Instant last = Instant.parse("9000-01-01T00:00:00Z");

    assertThat(CALL.at(last).options().at()).contains(last);
    assertRefused(() -> CALL.at(last.plusNanos(1)), "is after");
  }

  @Test
  void headersAddUpToTheirBoundAndALaterValueReplaces() {
    Call<Void> full = CALL.header("b", "old").header("a", "v".repeat(65_531));

    assertThat(full.header("b", "new").options().headers())
        .containsOnlyKeys("a", "b")
        .containsEntry("b", "new");
    assertRefused(() -> full.header("c", ""), "65537 characters");
    assertRefused(() -> CALL.header("h", "\ud800"), "surrogate");
    assertThat(full.options().headers()).isUnmodifiable();
  }

  @Test
  void dependenciesAddUpInOrderAndOnceEach() {
    Call<Void> most =
        CALL.dependsOn(IntStream.range(0, 10_000).mapToObj(n -> Stubs.run("r" + n)).toList());

    assertThat(
            CALL.dependsOn(Stubs.run("b"))
                .dependsOn(Stubs.run("a"), Stubs.run("b"))
                .options()
                .dependencies())
        .containsExactly("b", "a");
    assertThat(most.dependsOn(Stubs.run("r0")).options().dependencies()).hasSize(10_000);
    assertRefused(() -> most.dependsOn(Stubs.run("more")), "is 10001");
  }

  @Test
  void textHasTheKeyAndNeverThePayload() {
    assertThat(CALL).hasToString("Call[send]");
    assertThat(CALL.key("a\nb")).hasToString("Call[send, \"a\\nb\"]");
  }

  private static Options<Call<Void>> allButTheTime() {
    Retry retry = Retry.none();
    return Options.of(CALL, Call::options)
        .option(call -> call.key("k"), "key", null, "k")
        .option(Call::replacing, "replacing", false, true)
        .option(call -> call.uniqueFor(ofSeconds(1)), "uniqueFor", Duration.ZERO, ofSeconds(1))
        .option(call -> call.expiresAfter(ofSeconds(2)), "expiresAfter", null, ofSeconds(2))
        .option(call -> call.timeout(ofSeconds(3)), "timeout", null, ofSeconds(3))
        .option(call -> call.priority(Priority.LOW), "priority", null, Priority.LOW)
        .option(call -> call.header("h", "v"), "headers", Map.of(), Map.of("h", "v"))
        .option(call -> call.queue("q"), "queue", null, "q")
        .option(call -> call.retry(retry), "retry", null, retry)
        .option(call -> call.dependsOn(Stubs.run("r")), "dependencies", List.of(), List.of("r"));
  }
}
