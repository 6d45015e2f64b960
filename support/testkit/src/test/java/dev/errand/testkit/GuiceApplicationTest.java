package dev.errand.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.inject.Guice;
import com.google.inject.Injector;
import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.TaskContext;
import dev.errand.TaskHandler;
import dev.errand.Worker;
import dev.errand.guice.ErrandModule;
import dev.errand.guice.TaskModule;
import dev.errand.memory.MemoryModule;
import dev.errand.spi.TimeSource;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class GuiceApplicationTest {
  private static final Task<String, String> REMIND = Task.of("remind", String.class, String.class);
  private static final Task<String, Void> SEND = Task.of("send", String.class);

  @RegisterExtension final ErrandExtension test = ErrandExtension.create();

  @Test
  void bindingTheTimeSourceMakesTheApplicationPartOfTheTest() throws Exception {
    Injector injector =
        Guice.createInjector(
            new ErrandModule(),
            new MemoryModule(),
            new Reminders(),
            binder -> binder.bind(TimeSource.class).toInstance(test.timeSource()));
    injector.getInstance(Worker.Builder.class).start();
    Run<String> run =
        injector.getInstance(Errand.class).submit(REMIND.call("ada").after(Duration.ofDays(1)));

    test.advance(Duration.ofHours(23));
    assertThat(test.submitted(SEND)).isEmpty();
    test.advance(Duration.ofDays(7));

    assertThat(test.submitted(SEND)).containsExactly("ada");
    assertThat(run.await(Duration.ofSeconds(30))).isEqualTo("reminded");
  }

  static final class Reminders extends TaskModule {
    @Override
    protected void configureTasks() {
      bindTask(REMIND).to(Reminder.class);
    }
  }

  static final class Reminder implements TaskHandler<String, String> {
    @Override
    public String handle(String user, TaskContext context) {
      context.submit(SEND.call(user));
      return "reminded";
    }
  }
}
