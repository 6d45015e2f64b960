package dev.errand.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Errand;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.core.Errands;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisServers;
import java.nio.file.Path;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DemoTest {
  private static final String AWKWARD_TREE =
      """
      mkdir -p tree/empty 'tree/a dir/deeper' tree/$'line\\nbreak'
      cd tree
      for name in plain 'a dir/deeper/x' 'a dir.txt' ' lead' 'trail ' '*star' '100%41' 'q?#+' \\
          --flag 'back\\slash' $'new\\nline' $'return\\r' $'tab\\t' $'line\\nbreak/inner' .hidden \\
          $'caf\\xc3\\xa9' $'cafe\\xcc\\x81' $'\\xf0\\x9f\\x98\\x80' $'latin\\xe9' $'latin\\xe8'; do
        printf '%s' "$name" >"./$name"
      done
      : >nothing
      seq 100000 >long
      ln -s plain link; ln -s missing dangling; ln -s . loop; mkfifo fifo
      """;

  private static final String SHA256SUM =
      "cd \"$1\"; find . -type f -printf '%P\\0' | LC_ALL=C sort -z | xargs -0 sha256sum --";

  private Shell shell;

  static Stream<String> urls() {
    return Stream.of("memory://", RedisServers.sharedUrl());
  }

  private static String namespace() {
    return "demo-test-" + UUID.randomUUID();
  }

  @BeforeEach
  void openShell(@TempDir Path directory) {
    shell = new Shell(directory);
  }

  @ParameterizedTest
  @MethodSource("urls")
  @NeedsServer
  void manifestEqualsThatOfSha256sum(String url) throws Exception {
    shell.output(AWKWARD_TREE);

    Shell.Result demo =
        shell.run("errand demo tree --url $1 --namespace $2 --out sums", url, namespace());

    assertThat(demo.err()).isEmpty();
    assertThat(demo.exit()).isZero();
    assertThat(demo.out())
        .startsWith("Hashed 22 files")
        .contains("Skipped 4 links or special files.")
        .doesNotContain("\r", "\033");
    assertThat(shell.output("cat sums")).isEqualTo(shell.output(SHA256SUM, "tree"));
  }

  @Test
  void namesKeepTheirBytesInAnAsciiLocale() throws Exception {
    shell.output(AWKWARD_TREE);

    shell.output("LC_ALL=C errand demo tree --out sums");

    assertThat(shell.output("cat sums")).isEqualTo(shell.output(SHA256SUM, "tree"));
  }

  @Test
  void manifestInsideTheDirectoryLeavesItselfOut() throws Exception {
    shell.output(
        "mkdir tree; ln -s tree alias; echo a >tree/a; echo b >tree/-; echo old >tree/sums");

    shell.output("errand demo alias --out tree/sums");

    assertThat(shell.output("cd tree; sha256sum -c sums")).isEqualTo("./-: OK\na: OK\n");
  }

  @Test
  void emptyDirectoryGivesAnEmptyManifest() throws Exception {
    assertThat(shell.output("mkdir tree; errand demo tree --out sums"))
        .startsWith("Hashed 0 files");
    assertThat(shell.output("cat sums")).isEmpty();
  }

  @Test
  void fileMayBeLargerThanTheHeap() throws Exception {
    shell.output("mkdir tree; truncate -s 200M tree/huge");

    assertThat(shell.output("errand demo tree --out sums")).contains("1 file (200.0 MiB)");
    assertThat(shell.output("cat sums")).isEqualTo(shell.output(SHA256SUM, "tree"));
  }

  @Test
  @NeedsServer
  void whatCannotBeReadBecomesADeadLetterAndIsNamedSafely() throws Exception {
    String url = RedisServers.sharedUrl();
    String namespace = namespace();
    shell.output(
        """
        mkdir -p tree/closed; cd tree
        touch fine $'red\\e[31m\\n\\xff'
        chmod 0 closed red*
        """);

    Shell.Result demo =
        shell.run("errand demo tree --url $1 --namespace $2 --out sums", url, namespace);

    assertThat(demo.exit()).isEqualTo(ExitCode.FAILED);
    assertThat(demo.out())
        .contains("Hashed 1 file", "2 dead letters:", "  closed/: Permission denied")
        .contains("  red\\u001b[31m\\n\\xff: Permission denied");
    assertThat(demo.out() + demo.err()).doesNotContain("\033", "\tat ");
    assertThat(shell.output("cd tree; sha256sum -c ../sums")).isEqualTo("fine: OK\n");
    try (Errand errand = Errands.builder().url(url).namespace(namespace).connect()) {
      assertThat(errand.admin().deadLetters().purgeAll()).isEqualTo(2);
    }
  }

  @Test
  @NeedsServer
  void twoDemosShareANamespace() throws Exception {
    shell.output(
        """
        mkdir one two
        seq 2500 | split -l 1 -a 4 - one/
        seq 5000 7500 | split -l 1 -a 4 - two/
        export ERRAND_URL=$1 ERRAND_NAMESPACE=$2
        errand demo one --out one.sums &
        errand demo two --out two.sums
        wait $!
        """,
        RedisServers.sharedUrl(),
        namespace());

    assertThat(shell.output("cat one.sums")).isEqualTo(shell.output(SHA256SUM, "one"));
    assertThat(shell.output("cat two.sums")).isEqualTo(shell.output(SHA256SUM, "two"));
  }

  @Test
  @NeedsServer
  void terminatedDemoLeavesNoRunsBehind() throws Exception {
    String url = RedisServers.sharedUrl();
    String namespace = namespace();

    Shell.Result demo =
        shell.run(
            """
            mkdir tree; truncate -s 100G tree/huge{1..20}
            "${main[@]}" demo tree --url $1 --namespace $2 &
            until [[ $(ls -l /proc/$!/fd 2>&1) == *tree/huge* ]]; do kill -0 $!; sleep 0.1; done
            kill $!
            wait $!
            """,
            url,
            namespace);

    assertThat(demo.exit()).isEqualTo(143);
    assertThat(demo.out()).isEmpty();
    try (Errand errand = Errands.builder().url(url).namespace(namespace).connect()) {
      assertThat(errand.admin().deadLetters().count()).isZero();
      assertThat(errand.admin().queues().list())
          .allSatisfy(queue -> assertThat(queue.length() + queue.running()).isZero());
    }
  }

  @Test
  void terminalGetsAProgressBarThatIsErasedBeforeTheSummary() throws Exception {
    String screen =
        shell.output(
            "mkdir tree; touch tree/a; TERM=xterm script -qec \"${main[*]@Q} demo tree\" /dev/null");

    assertThat(screen).containsPattern("\\[[#-]{24}] +\\d+%").contains("\r\033[KHashed 1 file");
  }
}
