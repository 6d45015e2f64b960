package dev.errand.cli;

import static dev.errand.cli.internal.command.ExitCode.FAILED;
import static dev.errand.cli.internal.command.ExitCode.TIMEOUT;
import static dev.errand.cli.internal.command.ExitCode.USAGE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.Admin;
import dev.errand.Priority;
import dev.errand.RunStatus;
import dev.errand.admin.RunFilter;
import dev.errand.cli.internal.input.Times;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** {@code errand submit}. */
class SubmitTest {
  private static final String TRACE = "submit errand.trace --payload {\"message\":\"hi\"}";
  private static final List<String> PAYLOADS =
      List.of("{\"id\":9007199254740993,\"price\":0.10}", "\"café\"", "[1,2]");
  private static final String LINES = String.join("\n", PAYLOADS) + "\n";

  @AutoClose private final Commands cli = new Commands("memory://" + UUID.randomUUID());
  private final Admin admin = cli.errand.admin();
  @TempDir private Path directory;

  @Test
  void optionsShapeTheRun() {
    String id = cli.output(TRACE + " --key k --after 5m --priority high --header a=b").strip();
    RunStatus run = admin.run(id).orElseThrow().status();

    assertThat(Duration.between(run.submittedAt(), run.dueAt())).hasMinutes(5);
    assertThat(run.priority()).isEqualTo(Priority.HIGH);
    assertThat(run.headers()).containsEntry("a", "b");
    assertThat(cli.json(TRACE + " --key k").get(0).toString()).contains(id, "DUPLICATE");
    assertThat(cli.json(TRACE + " --key k --replace --at 2099-01-01T01:00:00+01:00").toString())
        .contains(id, "REPLACED", "2099-01-01T00:00:00Z");
  }

  @Test
  void runHasOnlyWhatTheOptionsGaveIt() {
    JsonNode plain = cli.json("status", cli.output(TRACE).strip()).get(0);
    String id = cli.output(TRACE + " --queue q --priority 2 --header a=1 --header b=2").strip();
    JsonNode shaped = cli.json("status", id).get(0);

    assertThat(Stream.of("queue", "priority", "headers", "key", "state").map(plain::get))
        .map(JsonNode::toString)
        .containsExactly("\"default\"", "5", "{}", "null", "\"QUEUED\"");
    assertThat(Stream.of("queue", "priority", "headers").map(shaped::get))
        .map(JsonNode::toString)
        .containsExactly("\"q\"", "2", "{\"a\":\"1\",\"b\":\"2\"}");
    assertThat(cli.output(TRACE + " --after 200ms --wait --timeout 1m")).isEqualTo("\"hi\"\n");
  }

  @ParameterizedTest
  @CsvSource({
    "90s,PT90S",
    "5m,PT5M",
    "pt5m,PT5M",
    "1h30m,PT90M",
    "1.5s,PT1.5S",
    "2d,P2D",
    "5ms,PT0.005S"
  })
  void durationsAreRead(String text, Duration expected) {
    assertThat(Times.duration(text)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "submit errand.trac --payload 1|nearest is \"errand.trace\"",
        "submit errand.trace|needs a payload",
        "submit errand.trace --payload {|not valid JSON",
        "submit errand.trace --payload 1 --after 5|90s, 5m",
        "submit errand.trace --payload 1 --after -PT5M|negative",
        "submit errand.trace --payload 1 --at tomorrow|with an offset",
        "submit errand.trace --payload 1 --replace|needs --key",
        "submit errand.trace --payload 1 --timeout 1s|needs --wait",
        "submit errand.trace --file f --key k|neither",
        "submit errand.trace --file missing.jsonl|No such file",
        "submit errand.trace --file .|Is a directory"
      })
  void mistakeIsNamedAndNothingIsStored(String command, String cause) {
    assertThat(cli.refusal(USAGE, command)).contains(cause);
    assertThat(stored()).isEmpty();
  }

  @Test
  void waitGivesTheResultOrTheFailure() throws IOException {
    assertThat(cli.output(TRACE + " --wait")).isEqualTo("\"hi\"\n");
    assertThat(cli.refusal(FAILED, "submit errand.fail --wait --payload {\"message\":\"boom\"}"))
        .contains("FAILED", "boom");
    cli.refusal(TIMEOUT, TRACE + " --after 1h --wait --timeout 10ms");

    Shell.Result some =
        cli.run("submit errand.trace --wait --file", file("{\"message\":\"a\"}\n[]"));

    assertThat(some.out()).contains("1 of 2 succeeded");
    assertThat(some.exit()).isEqualTo(FAILED);
  }

  static Stream<Arguments> files() {
    String array = "[\n" + String.join(",\n", PAYLOADS) + "\n]\n";
    return Stream.of(
        arguments(LINES, "UTF-8"),
        arguments(LINES.strip(), "UTF-8"),
        arguments("\uFEFF" + LINES.replace("\n", "\r\n\r\n"), "UTF-8"),
        arguments(" \n" + LINES.replace("\n", "\n\uFEFF"), "UTF-8"),
        arguments(LINES.replace(",", ",\n  "), "UTF-8"),
        arguments("\uFEFF" + LINES, "UTF-16LE"),
        arguments("\uFEFF" + array, "UTF-16BE"),
        arguments(LINES, "UTF-16LE"),
        arguments("\uFEFF" + LINES, "UTF-32LE"),
        arguments(array, "UTF-8"),
        arguments(array.replace("\n", ""), "UTF-8"));
  }

  @ParameterizedTest
  @MethodSource("files")
  void fileInAnyCommonFormGivesTheSamePayloads(String text, Charset charset) throws IOException {
    assertThat(cli.output("submit any --queue q --file", file(text.getBytes(charset))))
        .isEqualTo("Submitted 3 runs.\n");
    assertThat(stored()).isEqualTo(PAYLOADS);
  }

  @Test
  void linesThatAreArraysAreEachOnePayload() throws IOException {
    cli.output("submit any --queue q --file", file("[1,2]\n[3]\n"));

    assertThat(stored()).containsExactly("[1,2]", "[3]");
  }

  static Stream<Arguments> badFiles() {
    String good = "{\"a\":1}\r\n".repeat(1500);
    return Stream.of(
        arguments(good + "\n{\"a\":1\n{\"a\":2}\n", 1502, "not valid JSON"),
        arguments(good + "oops\n", 1501, "oops"),
        arguments(good + "{} {}\n", 1501, "more than one"),
        arguments(good + "\"café\"\n", 1501, "0xE9"),
        arguments("1\n" + "[".repeat(201) + "]".repeat(201), 2, "200 levels"),
        arguments("[\n1,\n{\n\"a\" 2}\n]", 4, "not valid JSON"),
        arguments("[1,\n2", 2, "end-of-input"),
        arguments("[1,\n2]\n3", 3, "follows the array"));
  }

  @ParameterizedTest(name = "line {1}: {2}")
  @MethodSource("badFiles")
  void badLineIsNamedAndNothingIsSubmitted(String text, int line, String cause) throws IOException {
    assertThat(cli.refusal(USAGE, "submit any --queue q --file", file(text.getBytes(ISO_8859_1))))
        .contains("line " + line + " of the file", cause);
    assertThat(stored()).isEmpty();
  }

  @Test
  void payloadPastTheBoundStopsTheFile() throws IOException {
    String file = file("1\n\"" + "x".repeat(8 << 20) + "\"");

    assertThat(cli.refusal(USAGE, "submit any --queue q --file", file)).contains("line 2", "8 MiB");
    assertThat(stored()).isEmpty();
  }

  @Test
  void payloadAtTheBoundIsSubmitted() throws IOException {
    cli.output("submit any --queue q --file", file("\"" + "x".repeat((8 << 20) - 2) + "\""));

    assertThat(stored()).singleElement().extracting(String::length).isEqualTo(8 << 20);
  }

  @Test
  void memoryFollowsNeitherOneLongStringNorManyLongNames() throws Exception {
    Shell.Result result =
        new Shell(directory)
            .run(
                """
                text() { head -c $1 /dev/zero | tr '\\0' x; }
                {
                  for i in {1..60}; do printf '{"%s' $i; text 1000000; echo '":1}'; done
                  printf '"'; text 70000000
                } | errand submit any --queue q --file -
                """);

    assertThat(result.err()).contains("line 61", "8 MiB");
    assertThat(result.exit()).isEqualTo(USAGE);
  }

  @Test
  void fullQueueSaysWhereTheFileStopped() throws IOException {
    admin.queues().setMaxLength("q", 2);

    assertThat(cli.refusal(FAILED, "submit any --queue q --file", file("1\n\n2\n3\n4\n")))
        .contains("Submitted 2 runs, and none from line 4 on");
  }

  private String file(String text) throws IOException {
    return file(text.getBytes(UTF_8));
  }

  private String file(byte[] content) throws IOException {
    return Files.write(directory.resolve("payloads"), content).toString();
  }

  private List<String> stored() {
    return admin.runs(RunFilter.all(), 100).items().stream().map(RunStatus::payload).toList();
  }
}
