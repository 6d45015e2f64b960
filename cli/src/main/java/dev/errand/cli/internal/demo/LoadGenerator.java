package dev.errand.cli.internal.demo;

import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.ErrandException;
import dev.errand.admin.FieldCondition;
import dev.errand.admin.Strike;
import dev.errand.cli.internal.demo.Shop.Email;
import dev.errand.cli.internal.demo.Shop.Image;
import dev.errand.cli.internal.demo.Shop.Order;
import dev.errand.cli.internal.demo.Shop.Report;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/**
 * Submits runs to the {@link Shop} at a rising and falling rate. Closing it removes its strike and
 * its schedules.
 */
final class LoadGenerator implements AutoCloseable {
  private static final int TICKS_A_SECOND = 4;
  private static final List<String> TENANTS = List.of("acme", "globex", "initech", "umbrella");
  private static final List<String> ITEMS =
      List.of("kettle", "lamp", "mug", "rug", "stool", "vase");
  private static final Strike STRIKE =
      Strike.of(Shop.RESIZE.name(), FieldCondition.parse("width > 4000"));

  /** Runs expire, so that a paused queue does not fill for as long as the demo is left running. */
  private static final Duration RUN_EXPIRY = Duration.ofMinutes(10);

  private final Errand errand;
  private final Random random = new Random();
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final Future<?> ticker;
  private int tick;

  LoadGenerator(Errand errand) {
    this.errand = errand;
    errand.admin().strikes().strike(STRIKE);
    Shop.SCHEDULES.forEach(errand.schedules()::put);
    errand.submit(Shop.REPORT.call(new Report("customers", 3000)));
    ticker =
        timer.scheduleAtFixedRate(
            this::submitTick, 0, 1000 / TICKS_A_SECOND, TimeUnit.MILLISECONDS);
  }

  @Override
  public void close() {
    ticker.cancel(false);
    timer.shutdown();
    errand.admin().strikes().restore(STRIKE);
    Shop.SCHEDULES.forEach(schedule -> errand.schedules().remove(schedule.name()));
  }

  private void submitTick() {
    List<Call<?>> calls = new ArrayList<>();
    double wave = 1 + 0.5 * Math.sin(tick / 70.0) + 0.25 * Math.sin(tick / 23.0);
    for (long i = Math.round(5 * wave * random.nextDouble()); i > 0; i--) {
      calls.add(email("reader" + random.nextInt(1000) + "@example.com", "Your weekly news"));
    }
    if (every(2)) {
      calls.add(email("reader@example.com", "Still in your basket").after(Duration.ofMinutes(1)));
    }
    if (every(4)) {
      calls.add(order());
    }
    if (every(10)) {
      calls.addAll(album());
    }
    if (every(45)) {
      calls.add(email("reader" + random.nextInt(1000) + ".example.com", "<b>Welcome</b> aboard"));
    }
    tick++;
    try {
      errand.submitAll(calls.stream().map(call -> call.expiresAfter(RUN_EXPIRY)).toList());
    } catch (ErrandException e) {
      LoggerFactory.getLogger(LoadGenerator.class).warn("The demo goes on: {}", e.getMessage());
    }
  }

  private boolean every(int seconds) {
    return tick % (seconds * TICKS_A_SECOND) == 0;
  }

  private Call<?> email(String to, String subject) {
    return Shop.SEND.call(new Email(tenant(), to, subject));
  }

  private Call<?> order() {
    int number = 1000 + tick / (4 * TICKS_A_SECOND);
    List<String> items = ITEMS.subList(0, 2 + random.nextInt(ITEMS.size() - 1));
    return Shop.CHECKOUT
        .call(new Order(tenant(), number, items, 500 + random.nextInt(20_000)))
        .key("order-" + number);
  }

  /** More images of one tenant than its limit lets run, and one that the strike refuses. */
  private List<Call<?>> album() {
    String tenant = tenant();
    List<Call<?>> calls = new ArrayList<>();
    for (int i = 0; i < 28; i++) {
      String file = "photo-" + (tick + i) + ".jpg";
      calls.add(
          Shop.RESIZE.call(new Image(tenant, file, i == 0 ? 6000 : 800)).key(tenant + "/" + file));
    }
    return calls;
  }

  private String tenant() {
    return TENANTS.get(random.nextInt(TENANTS.size()));
  }
}
