package dev.errand.testkit.contract;

import static dev.errand.RunState.QUEUED;
import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import dev.errand.Call;
import dev.errand.Concurrency;
import dev.errand.Errand;
import dev.errand.FailureReason;
import dev.errand.Outcome;
import dev.errand.Priority;
import dev.errand.Run;
import dev.errand.RunStatus;
import dev.errand.Task;
import dev.errand.TypeToken;
import dev.errand.admin.TaskInfo;
import dev.errand.core.Errands;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Typed payloads and results, calls by name, and what is refused as bad input. */
abstract class PayloadGroup extends EngineGroup {
  record Line(String article, BigDecimal price) {}

  record Order(
      long id,
      Instant placedAt,
      LocalDate day,
      Duration delay,
      Optional<String> note,
      List<Line> lines) {}

  record Person(String firstName) {}

  static class Animal {
    public String name = "Rex";
  }

  static final class Dog extends Animal {
    public String breed = "collie";
  }

  /** Jackson cannot write it. */
  static final class Broken {
    @SuppressWarnings("DoNotCallSuggester") // Jackson calls it.
    public String getValue() {
      throw new IllegalStateException("no value");
    }
  }

  private static final Task<Person, Person> PERSON = Task.of("person", Person.class, Person.class);
  private static final Task<Object, Object> ANY = Task.of("any", Object.class, Object.class);
  private static final int MOST_BYTES = 8 << 20;

  PayloadGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void recordsTimesAndNumbersArriveExactly() throws Exception {
    Task<Order, Order> task = Task.of("order", Order.class, Order.class);
    Order order =
        new Order(
            9_007_199_254_740_993L,
            Instant.parse("2027-03-14T07:00:00.123456789Z"),
            LocalDate.of(2027, 3, 14),
            Duration.ofMillis(1_500),
            Optional.of("żółć 😀 \0"),
            List.of(new Line("a", new BigDecimal("0.10"))));
    start(task, (payload, context) -> payload);

    assertThat(errand.submit(task.call(order)).await(LONG)).isEqualTo(order);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void callByNameKeepsItsNumbersExactly() throws Exception {
    Task<List<BigDecimal>, String> task =
        Task.of("numbers", new TypeToken<List<BigDecimal>>() {}, TypeToken.of(String.class));
    start(task, (payload, context) -> payload.toString());

    assertThat(errand.submit(Call.named("numbers", "[9007199254740993, 0.10]")).await(LONG))
        .isEqualTo("\"[9007199254740993, 0.10]\"");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void genericPayloadAndResultKeepTheirTypes() throws Exception {
    Task<List<Person>, Map<String, Person>> task =
        Task.of("index", new TypeToken<List<Person>>() {}, new TypeToken<Map<String, Person>>() {});
    start(task, (people, context) -> Map.of(people.get(0).firstName(), people.get(0)));

    assertThat(errand.submit(task.call(List.of(new Person("Ada")))).await(LONG))
        .isEqualTo(Map.of("Ada", new Person("Ada")));
  }

  @Test
  void taskNeedsNoPayloadAndNoResult() throws Exception {
    Task<Void, Void> task = Task.of("nothing");
    start(task, (payload, context) -> null);

    assertThat(errand.submit(task.call()).outcome(LONG)).isInstanceOf(Outcome.Succeeded.class);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void usersOwnMapperWritesAndReads() throws Exception {
    ObjectMapper mapper =
        new ObjectMapper().setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE);
    Errand client = connect(builder -> builder.objectMapper(mapper));
    client.worker().handle(PERSON, (payload, context) -> payload).start();

    Run<Person> run = client.submit(PERSON.call(new Person("Ada")));

    assertThat(run.await(LONG)).isEqualTo(new Person("Ada"));
    assertThat(run.status().payload()).isEqualTo("{\"first_name\":\"Ada\"}");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void unknownFieldIsIgnored() throws Exception {
    start(PERSON, (payload, context) -> payload);

    Run<String> run = errand.submit(Call.named("person", "{\"firstName\":\"Ada\",\"age\":36}"));

    assertThat(run.await(LONG)).isEqualTo("{\"firstName\":\"Ada\"}");
  }

  @Test
  void payloadThatDoesNotParseIsADeadLetterWithItsBytes() throws Exception {
    byte[] garbage = {'{', (byte) 0xff, 0, '"'};
    RunBuilder draft = new RunBuilder(1).task(ECHO.name()).queue(ECHO.queue()).payload(garbage);
    Run<String> before = errand.submit(ECHO.call("before"));
    openStore().runs().submit(List.of(draft.build()));
    Run<String> after = errand.submit(ECHO.call("after"));

    start(ECHO, ECHOING);

    Run<String> bad = errand.admin().run(draft.id()).orElseThrow();
    awaitFailed(bad, FailureReason.UNREADABLE_PAYLOAD);
    assertThat(bad.status().payloadBytes()).isEqualTo(garbage);
    assertThat(bad.status().attempts()).isZero();
    assertThat(results(List.of(before, after))).containsExactly("before", "after");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void payloadWithTextAfterItsValueIsADeadLetter() throws Exception {
    byte[] twoValues = {'1', ' ', '2'};
    RunBuilder draft = new RunBuilder(1).task(ANY.name()).queue(ANY.queue()).payload(twoValues);
    openStore().runs().submit(List.of(draft.build()));

    start(ANY, (payload, context) -> payload);

    awaitFailed(errand.admin().run(draft.id()).orElseThrow(), FailureReason.UNREADABLE_PAYLOAD);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void payloadOfAnotherTypeIsADeadLetterAtOnce() throws Exception {
    start(PERSON, (payload, context) -> payload);

    Run<String> run = errand.submit(Call.named("person", "[1]"));

    assertThat(awaitFailed(run, FailureReason.UNREADABLE_PAYLOAD).failure().attempt()).isZero();
    assertThat(run.status().payload()).isEqualTo("[1]");
  }

  @Test
  void taskThatNoWorkerKnowsWaitsForOneThatDoes() throws Exception {
    Run<Person> run = errand.submit(PERSON.call(new Person("Ada")));
    start(ECHO, ECHOING).awaitIdle(LONG);
    assertUntouched(run, QUEUED);

    start(PERSON, (payload, context) -> payload);

    assertThat(run.await(LONG)).isEqualTo(new Person("Ada"));
  }

  @Test
  void aliasLetsTheRunsOfARenamedTaskExecute() throws Exception {
    Run<String> old = errand.submit(ECHO.call("old").key("k"));
    Task<String, String> renamed =
        Task.of("renamed", String.class, String.class).withAlias(ECHO.name());
    assertThat(errand.find(renamed, "k").map(Run::id)).contains(old.id());
    Run<String> fresh = errand.submit(renamed.call("new").key("k"));

    start(renamed, ECHOING);

    assertThat(results(List.of(old, fresh))).containsExactly("old", "new");
  }

  @Test
  void callByNameGoesWhereTheCatalogueSays() throws Exception {
    start(ECHO.withQueue("echoes").withPriority(Priority.HIGH), ECHOING);
    eventually(
        () -> assertThat(errand.admin().catalogue()).extracting(TaskInfo::name).contains("echo"));
    Errand client = connect();

    Run<String> known = client.submit(Call.named("echo", "\"x\""));
    Run<String> unknown = client.submit(Call.named("unheard-of", "{}"));

    assertThat(known.await(LONG)).isEqualTo("\"x\"");
    assertThat(known.status())
        .extracting(RunStatus::queue, RunStatus::priority)
        .containsExactly("echoes", Priority.HIGH);
    assertThat(unknown.status().queue()).isEqualTo(Task.DEFAULT_QUEUE);
  }

  @Test
  void payloadAndResultAtTheBoundsAreAccepted() throws Exception {
    start(ANY, (payload, context) -> payload);
    String largest = "x".repeat(MOST_BYTES - 2);

    assertThat(largest.equals(errand.submit(ANY.call(largest)).await(LONG))).isTrue();
    assertThat(errand.submit(ANY.call(nested(200))).await(LONG)).isEqualTo(nested(200));
  }

  @Test
  @Tag(ENGINE_ONLY)
  void payloadPastTheBoundsIsRefusedAndNothingIsStored() throws Exception {
    assertRefused(ANY.call("x".repeat(MOST_BYTES - 1)), "8 MiB");
    assertRefused(ANY.call(nested(201)), "200");
    assertRefused(Call.named("any", '"' + "é".repeat(MOST_BYTES / 2) + '"'), "8 MiB");
    assertRefused(Call.named("any", "[".repeat(201) + "]".repeat(201)), "200");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void payloadThatIsNotJsonIsRefusedAndNothingIsStored() throws Exception {
    assertRefused(ANY.call(new Broken()), "JSON");
    for (String text : List.of("", "{", "{} {}", "nonsense")) {
      assertRefused(Call.named("any", text), "JSON");
    }
  }

  @Test
  @Tag(ENGINE_ONLY)
  void payloadThatWouldLoseAFieldIsRefusedAndNothingIsStored() throws Exception {
    assertRefused(Task.of("animal", Animal.class).call(new Dog()), "breed");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void resultThatWouldLoseAFieldIsADeadLetterThatNamesIt() throws Exception {
    Task<Void, Animal> task = Task.of("adopt", Void.class, Animal.class);
    start(task, (nothing, context) -> new Dog());

    assertThat(
            awaitFailed(errand.submit(task.call()), FailureReason.UNWRITABLE_RESULT)
                .failure()
                .message())
        .contains("breed");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void optionThatNeedsAKeyIsRefusedWithoutOne() throws Exception {
    assertRefused(ECHO.call("x").replacing(), "key");
    assertRefused(ECHO.call("x").uniqueFor(HOUR), "key");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void limitValueOfAnotherTypeIsRefused() throws Exception {
    assertRefused(
        PERSON.withLimit(Concurrency.max(1).per((Person person) -> person)).call(new Person("Ada")),
        "Person");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void negativeDurationIsRefusedWhereItIsPassed() throws Exception {
    Duration negative = Duration.ofSeconds(-1);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> errand.submit(ECHO.call("x").after(negative)))
        .withMessageContaining("PT-1S");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> errand.worker().lease(negative))
        .withMessageContaining("PT-1S");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> errand.worker().gracePeriod(negative))
        .withMessageContaining("PT-1S");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> errand.admin().queues().setTimeToLive("q", negative))
        .withMessageContaining("PT-1S");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Errands.builder().retention(negative))
        .withMessageContaining("PT-1S");
    assertThat(errand.admin().queues().list()).isEmpty();
  }

  @Test
  @Tag(ENGINE_ONLY)
  void resultThatCannotBeStoredIsADeadLetterAndTheWorkerGoesOn() throws Exception {
    Task<Integer, Object> task = Task.of("result", Integer.class, Object.class);
    List<Object> results = List.of(new Broken(), "x".repeat(MOST_BYTES), nested(201), "fine");
    errand.worker().handle(task, (index, context) -> results.get(index)).concurrency(1).start();

    for (int i = 0; i < 3; i++) {
      awaitFailed(errand.submit(task.call(i)), FailureReason.UNWRITABLE_RESULT);
    }

    assertThat(errand.submit(task.call(3)).await(LONG)).isEqualTo("fine");
  }

  private void assertRefused(Call<?> call, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> errand.submit(call))
        .withMessageContaining(cause);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> errand.<Object>submitAll(List.of(ECHO.call("valid"), call)));
    assertThat(errand.admin().queues().list()).isEmpty();
  }

  private static Object nested(int levels) {
    Object value = List.of();
    for (int i = 1; i < levels; i++) {
      value = List.of(value);
    }
    return value;
  }
}
