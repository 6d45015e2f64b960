package dev.errand.integration;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.core.Errands;
import dev.errand.redis.RedisBackend;
import dev.errand.redis.RedisCredentials;
import io.lettuce.core.RedisClient;
import io.netty.channel.Channel;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Optional;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;

/** Takes a URL and a password, executes one run there, and prints the jars that it used. */
final class OldLibrariesProgram {
  record Stay(LocalDate from, Optional<Integer> nights) {}

  private static final Task<Stay, LocalDate> LEAVE = Task.of("leave", Stay.class, LocalDate.class);

  private OldLibrariesProgram() {}

  public static void main(String[] args) throws Exception {
    try (Errand errand =
        Errands.builder()
            .backend(RedisBackend.of(args[0], () -> new RedisCredentials("default", args[1])))
            .connect()) {
      errand
          .worker()
          .handle(LEAVE, (stay, context) -> stay.from().plusDays(stay.nights().orElseThrow()))
          .start();
      Run<LocalDate> run =
          errand.submit(LEAVE.call(new Stay(LocalDate.of(2030, 1, 30), Optional.of(3))));
      System.out.println("Leaves on " + run.await(Duration.ofMinutes(1)));
    }
    Stream.of(RedisClient.class, Channel.class, Mono.class, ObjectMapper.class)
        .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
        .forEach(System.out::println);
  }
}
