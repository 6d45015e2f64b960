package com.acme;

import dev.errand.Errand;
import dev.errand.Task;
import dev.errand.core.Errands;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Runs one task on the given URL. It awaits no result, which RabbitMQ alone lacks. */
public final class Greeter {
  record Greeting(String name) {}

  static final Task<Greeting, String> GREET = Task.of("greet", Greeting.class, String.class);

  public static void main(String[] args) throws Exception {
    CompletableFuture<String> greeted = new CompletableFuture<>();
    try (Errand errand = Errands.connect(args[0])) {
      errand
          .worker()
          .handle(GREET, (greeting, context) -> String.valueOf(greeted.complete(greeting.name())))
          .start();
      errand.submit(GREET.call(new Greeting("Ada")));
      String name = greeted.get(1, TimeUnit.MINUTES);
      System.out.println("Hello, " + name + ", from Java " + Runtime.version().feature());
    }
  }
}
