package dev.errand.examples.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.Worker;
import dev.errand.core.Errands;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.PostgresServers;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.support.TransactionTemplate;

@NeedsServer
class SignupApplicationTest {
  @Test
  void runsFollowSpringsTransactionsAndTheWorkerClosesBeforeThePool() throws Exception {
    String url = PostgresServers.newDatabase();
    Worker worker;
    try (ConfigurableApplicationContext spring =
        SpringApplication.run(SignupApplication.class, "--spring.datasource.url=" + url)) {
      Signups signups = spring.getBean(Signups.class);
      Errand errand = spring.getBean(Errand.class);
      worker = spring.getBean(Worker.class);

      spring
          .getBean(TransactionTemplate.class)
          .executeWithoutResult(
              transaction -> {
                signups.signUp("bob@example.com");
                transaction.setRollbackOnly();
              });
      signups.signUp("ada@example.com");

      Run<String> run = errand.find(Signups.WELCOME, "ada@example.com").orElseThrow();
      assertThat(run.await(Duration.ofSeconds(30))).isEqualTo("Welcome, ada@example.com");
      assertThat(errand.find(Signups.WELCOME, "bob@example.com")).isEmpty();
      List<String> welcomed =
          spring
              .getBean(JdbcTemplate.class)
              .queryForList("SELECT email FROM users WHERE welcomed", String.class);
      assertThat(welcomed).containsExactly("ada@example.com");
    }

    assertThat(worker.health()).isEqualTo(Worker.Health.CLOSED);
    // A worker that had lost its pool first would stay listed until its lease expired.
    try (Errand observer = Errands.connect(url)) {
      assertThat(observer.admin().workers()).isEmpty();
    }
  }
}
