package dev.errand.cli.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.reflect.Reflection;
import dev.errand.Worker;
import dev.errand.cli.internal.input.Times;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class WorkerCommandTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--until-idle | ''",
        "--concurrency 7 | concurrency[7]",
        "--grace-period 90s | gracePeriod[PT1M30S]",
        "--lease 5s | lease[PT5S]",
        "--name mailer | name[mailer]",
        "--queue a=3,b --queue c | queue[a, 3] onlyQueues[[a, b, c]]",
        "--queue a --webhooks | onlyQueues[[a, webhooks]]"
      })
  void optionsReachTheWorkerAndNothingElseDoes(String options, String expected) {
    WorkerCommand command = new WorkerCommand();
    new CommandLine(command)
        .registerConverter(Duration.class, Times::duration)
        .parseArgs(options.split(" "));
    List<String> calls = new ArrayList<>();

    command.configure(
        Reflection.newProxy(
            Worker.Builder.class,
            (builder, method, arguments) -> {
              calls.add(method.getName() + Arrays.deepToString(arguments));
              return builder;
            }));

    assertThat(String.join(" ", calls)).isEqualTo(expected);
  }
}
