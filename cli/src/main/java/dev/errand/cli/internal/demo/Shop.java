package dev.errand.cli.internal.demo;

import dev.errand.Concurrency;
import dev.errand.DoNotRetryException;
import dev.errand.Errand;
import dev.errand.Retry;
import dev.errand.Schedule;
import dev.errand.Task;
import dev.errand.TaskContext;
import dev.errand.workflow.Step;
import dev.errand.workflow.Workflow;
import java.io.IOException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/**
 * The tasks of an imaginary shop. Its handlers only wait, and some fail on purpose. The names start
 * with "demo", so that it takes no run of a real application.
 */
final class Shop {
  record Email(String tenant, String to, String subject) {}

  record Image(String tenant, String file, int width) {}

  record Order(String tenant, int number, List<String> items, int cents) {}

  record Report(String name, int rows) {}

  static final Task<Email, Void> SEND =
      Task.of("demo.email", Email.class)
          .withQueue("mail")
          .withRetry(Retry.exponential(Duration.ofSeconds(2), Duration.ofSeconds(20)).attempts(3));

  static final Task<Image, String> RESIZE =
      Task.of("demo.resize", Image.class, String.class)
          .withQueue("images")
          .withLimit(Concurrency.max(2).per(Image::tenant));

  static final Task<Report, String> REPORT =
      Task.of("demo.report", Report.class, String.class).withQueue("reports");

  private static final Task<Order, Integer> PRICE =
      ofOrders("demo.price", Order.class, Integer.class);
  private static final Task<String, String> RESERVE =
      ofOrders("demo.reserve", String.class, String.class);
  private static final Task<Order, Boolean> SCREEN =
      ofOrders("demo.screen", Order.class, Boolean.class);
  private static final Task<Integer, String> CHARGE =
      ofOrders("demo.charge", Integer.class, String.class);

  static final Workflow<Order, String> CHECKOUT =
      Workflow.define(
              "demo.checkout",
              Order.class,
              String.class,
              (flow, order) -> {
                Step<Integer> price = flow.run("price", PRICE, order);
                Step<List<String>> holds =
                    flow.forEach("reserve", RESERVE, order.map(Order::items), 2);
                Step<Boolean> screened = flow.run("screen", SCREEN, order);
                Step<String> charge = flow.run("charge", CHARGE, price.after(holds, screened));
                Step<String> packed = flow.sleep("pack", Duration.ofSeconds(8), charge);
                return packed.after(
                    flow.run("receipt", SEND, order.map(Shop::receipt).after(charge)));
              })
          .withQueue("orders");

  static final List<Schedule> SCHEDULES =
      List.of(
          Schedule.every(
              "demo-sales", Duration.ofSeconds(30), REPORT.call(new Report("sales", 2400))),
          Schedule.cron(
              "demo-stock",
              "30 2 * * *",
              ZoneId.of("UTC"),
              REPORT.call(new Report("stock", 6000))));

  private Shop() {}

  /** Starts two workers, which close with the client. */
  static void open(Errand errand) {
    errand
        .worker()
        .handle(SEND, Shop::send)
        .handle(RESIZE, (image, context) -> after(600, image.width + "/" + image.file))
        .concurrency(12)
        .gracePeriod(Duration.ZERO)
        .start();
    errand
        .worker()
        .handle(CHECKOUT)
        .handle(PRICE, (order, context) -> after(300, order.cents))
        .handle(RESERVE, (item, context) -> after(1200, "held " + item))
        .handle(SCREEN, (order, context) -> after(2000, true))
        .handle(CHARGE, Shop::charge)
        .handle(REPORT, Shop::report)
        .concurrency(8)
        .gracePeriod(Duration.ZERO)
        .start();
  }

  private static Void send(Email email, TaskContext context) throws Exception {
    after(60, email);
    if (!email.to.contains("@")) {
      throw new DoNotRetryException("550 No such mailbox: " + email.to);
    }
    if (ThreadLocalRandom.current().nextInt(12) == 0) {
      throw new IOException("421 The mail server is busy.");
    }
    return null;
  }

  private static String charge(Integer cents, TaskContext context) throws Exception {
    if (context.attempt() == 1 && cents % 3 == 0) {
      throw new IOException("The payment gateway answered 502.");
    }
    return after(800, "charged " + cents);
  }

  private static String report(Report report, TaskContext context) throws InterruptedException {
    for (int row = 0; row < report.rows; row += 20) {
      context.progress(row, report.rows, "adding up " + report.name);
      Thread.sleep(200);
    }
    context.progress(report.rows, report.rows, "done");
    return report.name + ".csv";
  }

  private static Email receipt(Order order) {
    return new Email(order.tenant, "buyer@example.com", "Your order " + order.number);
  }

  private static <P, R> Task<P, R> ofOrders(String name, Class<P> payload, Class<R> result) {
    return Task.of(name, payload, result).withQueue("orders");
  }

  /** Sleeps for a random time around {@code millis}, and returns the result. */
  private static <T> T after(long millis, T result) throws InterruptedException {
    Thread.sleep(
        (long) ((double) millis * Math.exp(ThreadLocalRandom.current().nextGaussian() / 2)));
    return result;
  }
}
