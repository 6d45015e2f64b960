package dev.errand.integration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.Task;
import dev.errand.core.Errands;
import dev.errand.servers.NeedsServer;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Calls that applications have committed, and no client has accepted yet. */
@NeedsServer
class SqlInboxTest {
  private static final Task<Integer, Integer> ECHO = Task.of("echo", Integer.class, Integer.class);
  private static final String INBOX = "SELECT COUNT(*) FROM errand_inbox";

  @ParameterizedTest
  @EnumSource(SqlServer.class)
  void statusOfOneCallDoesNotAcceptAllThoseBeforeIt(SqlServer server) throws Exception {
    String url = server.newDatabase();
    try (Errand errand = Errands.connect(url);
        Connection transaction = SqlServer.begin(url)) {
      errand.submit(ECHO.call(0).queue("other"));
      List<Run<Integer>> runs =
          errand.submitAll(transaction, Collections.nCopies(2000, ECHO.call(1)));
      Run<Integer> dependent = errand.submit(transaction, ECHO.call(2).dependsOn(runs.get(1998)));
      transaction.commit();

      assertThat(runs.get(1999).status().state()).isEqualTo(RunState.QUEUED);
      assertThat(SqlServer.number(url, INBOX)).isBetween(1000L, 1500L);

      assertThat(dependent.status().state()).isEqualTo(RunState.WAITING);
      assertThat(errand.admin().queues().get("default").queued()).isEqualTo(2000);
    }
  }

  @ParameterizedTest
  @EnumSource(SqlServer.class)
  void rowThatCannotBeReadBecomesADeadLetterAndStopsNoOther(SqlServer server) throws Exception {
    String url = server.newDatabase();
    try (Errand errand = Errands.connect(url);
        Connection transaction = SqlServer.begin(url)) {
      PreparedStatement foreign =
          transaction.prepareStatement(
              "INSERT INTO errand_inbox (id, namespace, content) VALUES ('by hand', 'default', ?)");
      foreign.setBytes(1, "not a call".getBytes(UTF_8));
      foreign.execute();
      Run<Integer> later = errand.submit(transaction, ECHO.call(1));
      transaction.commit();

      assertThat(later.status().state()).isEqualTo(RunState.QUEUED);
      RunStatus dead = errand.admin().deadLetters().list(10).items().get(0);
      assertThat(dead.payload()).isEqualTo("not a call");
      assertThat(dead.errors().get(0).message()).contains("errand_inbox");
      assertThat(errand.admin().deadLetters().purge(dead.id())).isTrue();
    }
  }
}
