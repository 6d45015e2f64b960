package dev.errand.cli.internal.worker;

import com.google.inject.CreationException;
import com.google.inject.Guice;
import com.google.inject.Injector;
import com.google.inject.Module;
import com.google.inject.ProvisionException;
import com.google.inject.spi.Message;
import com.google.inject.util.Modules;
import dev.errand.Errand;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.cli.internal.command.ConnectionOptions;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.command.Logging;
import dev.errand.cli.internal.command.StopSignal;
import dev.errand.cli.internal.webhooks.WebhooksOption;
import dev.errand.dashboard.Dashboard;
import dev.errand.guice.ErrandModule;
import dev.errand.internal.Text;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code errand worker}. */
@Command(
    name = "worker",
    description = {
      "Runs an application's tasks, and the built-in ones, until it is stopped.",
      "SIGTERM or Ctrl-C lets running handlers finish. A second one does not."
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  errand worker --url redis://localhost:6379",
      "  errand worker --class-path 'app.jar:lib/*' --module com.acme.ImageTasks",
      "  errand worker -cp app.jar --queue images=3 --queue mail --concurrency 50",
      "  errand worker -cp app.jar --until-idle"
    })
public final class WorkerCommand implements Callable<Integer> {
  private static final Pattern WEIGHTED = Pattern.compile("(.+)=(\\d{1,9})");

  @Mixin private TaskModules modules = new TaskModules();

  @Option(
      names = "--concurrency",
      paramLabel = "N",
      description = "How many handlers may execute at once. Default: 16.")
  private @Nullable Integer concurrency;

  @Option(
      names = "--queue",
      paramLabel = "QUEUE[=WEIGHT]",
      split = ",",
      description = "Serves only these. Default: the queues of its tasks, or \"default\".")
  private List<String> queues = new ArrayList<>();

  @Option(
      names = "--until-idle",
      description = "Exits when none of its runs is due, running or between attempts.")
  private boolean untilIdle;

  @Option(
      names = "--http",
      paramLabel = "HOST:PORT",
      description = "Serves /health/live, /health/ready, /health/started and /metrics there.")
  private @Nullable String http;

  @Option(
      names = "--grace-period",
      paramLabel = "DURATION",
      description = "How long a stop waits for handlers. Default: 25s.")
  private @Nullable Duration gracePeriod;

  @Option(
      names = "--lease",
      paramLabel = "DURATION",
      description = "How long after it is lost its runs go to others. Default: 30s.")
  private @Nullable Duration lease;

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "Starts its id in lists and logs. Default: the host's name.")
  private @Nullable String name;

  @Mixin private WebhooksOption webhooks = new WebhooksOption();
  @Mixin private ConnectionOptions connection = new ConnectionOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    Logging.forAService();
    Logger log = LoggerFactory.getLogger(WorkerCommand.class);
    List<Module> application = modules.load();
    Injector injector = injector(webhooks.addTo(application));
    try (Errand errand = injector.getInstance(Errand.class)) {
      Worker.Builder builder =
          configure(webhooks.prepare(injector.getInstance(Worker.Builder.class), application));
      // An injected Errand connects late, and would wait for ever on a wrong URL or password.
      errand.admin().workers();
      if (connection.isInMemory()) {
        log.warn(ConnectionOptions.MEMORY_WARNING);
      }
      StopSignal stop = StopSignal.listen();
      CompletableFuture<Worker> started = new CompletableFuture<>();
      // The health checks answer from before the worker starts until it has drained.
      try (Dashboard monitor = monitor(errand, started);
          Worker worker = start(builder)) {
        started.complete(worker);
        if (monitor != null) {
          log.info("Health and metrics are at {}", monitor.uri());
        }
        log.info(
            "Worker {} is working in the namespace {}.",
            worker.id(),
            Text.quote(connection.namespace()));
        work(worker, stop, log);
      }
    } catch (ProvisionException e) {
      throw refusal(e.getErrorMessages(), e);
    }
    log.info("The worker has stopped.");
    return ExitCode.OK;
  }

  private @Nullable Dashboard monitor(Errand errand, CompletableFuture<Worker> worker) {
    return http == null
        ? null
        : Dashboard.builder(errand).listen(http).monitoringOnly().worker(worker).start();
  }

  private void work(Worker worker, StopSignal stop, Logger log) throws InterruptedException {
    stop.then(() -> log.info("Stopping, once the running handlers have returned."));
    if (untilIdle) {
      stop.then(worker::close);
      worker.runUntilEmpty();
    } else {
      stop.await();
    }
  }

  private Injector injector(List<Module> application) {
    try {
      return Guice.createInjector(
          new ErrandModule(), Modules.override(application).with(connection.module()));
    } catch (CreationException e) {
      throw refusal(e.getErrorMessages(), e);
    }
  }

  Worker.Builder configure(Worker.Builder builder) {
    Optional.ofNullable(name).ifPresent(builder::name);
    Optional.ofNullable(concurrency).ifPresent(builder::concurrency);
    Optional.ofNullable(gracePeriod).ifPresent(builder::gracePeriod);
    Optional.ofNullable(lease).ifPresent(builder::lease);
    List<String> names = new ArrayList<>();
    for (String queue : queues) {
      Matcher weighted = WEIGHTED.matcher(queue);
      if (weighted.matches()) {
        builder.queue(weighted.group(1), Integer.parseInt(weighted.group(2)));
      }
      names.add(weighted.matches() ? weighted.group(1) : queue);
    }
    return names.isEmpty() ? builder : builder.onlyQueues(webhooks.queues(names));
  }

  private static Worker start(Worker.Builder builder) {
    try {
      return builder.start();
    } catch (IllegalStateException noTaskAndNoQueue) {
      return builder.queue(Task.DEFAULT_QUEUE, 1).start();
    }
  }

  private static IllegalArgumentException refusal(Collection<Message> errors, Exception cause) {
    return new IllegalArgumentException(
        errors.stream()
            .map(error -> error.getMessage().replaceAll("\\s+", " "))
            .collect(Collectors.joining(" ", "The modules cannot be used. ", "")),
        cause);
  }
}
