package dev.errand.core.internal.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.CircuitBreaker;
import dev.errand.Concurrency;
import dev.errand.Cooldown;
import dev.errand.Debounce;
import dev.errand.Limit;
import dev.errand.RateLimit;
import dev.errand.Task;
import dev.errand.core.internal.platform.Timers;
import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import dev.errand.spi.Gate;
import dev.errand.spi.Gate.Kind;
import java.math.BigDecimal;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Turns a task's limits into the gates of one run. The gates' names are a stored format. */
public final class LimitGates {
  private static final int MAX_NAME_LENGTH = 80;

  private final String task;
  private final String queue;
  private final Map<String, Gate> gates = new LinkedHashMap<>();
  private final Map<String, Integer> countByKind = new HashMap<>();

  private LimitGates(String task, String queue) {
    this.task = task;
    this.queue = queue;
  }

  /**
   * Returns the gates of a run with this payload.
   *
   * @throws IllegalArgumentException if a function given to {@code per} throws, or gives a value of
   *     the wrong type
   */
  public static <P> List<Gate> of(Task<P, ?> task, String queue, @Nullable P payload) {
    if (task.limits().isEmpty()) {
      return List.of();
    }
    LimitGates gates = new LimitGates(task.name(), queue);
    for (Limit<? super P> limit : task.limits()) {
      gates.add(limit, gates.value(limit, payload));
    }
    return List.copyOf(gates.gates.values());
  }

  private void add(Limit<?> limit, String value) {
    if (limit instanceof Concurrency<?> concurrency) {
      addConcurrency(concurrency, value);
    } else if (limit instanceof RateLimit<?> rate) {
      long period = Timers.millis(rate.period());
      String kind = rate.isDropping() ? "drop" : "rate";
      String numbers = ":" + rate.permits() + "/" + period + "/" + rate.burst();
      String name =
          switch (rate.sharing()) {
            case TASK -> taskGateName(kind, value);
            case QUEUE -> kind + ":queue" + lengthPrefixed(queue) + numbers + value;
            case NAMESPACE -> kind + ":all" + numbers + value;
          };
      put(rate.isDropping() ? Kind.DROP : Kind.RATE, name, rate.permits(), period, rate.burst());
    } else if (limit instanceof Cooldown<?> cooldown) {
      put(Kind.DROP, taskGateName("cooldown", value), 1, Timers.millis(cooldown.period()), 1);
    } else if (limit instanceof Debounce<?> debounce) {
      long longest = debounce.longestWait().map(Timers::millis).orElse(0L);
      put(
          Kind.DEBOUNCE,
          taskGateName("debounce", value),
          0,
          Timers.millis(debounce.quietPeriod()),
          longest);
    } else if (limit instanceof CircuitBreaker<?> breaker) {
      put(
          Kind.BREAKER,
          taskGateName("breaker", value),
          breaker.failures(),
          Timers.millis(breaker.pause()),
          0);
    }
  }

  private void addConcurrency(Concurrency<?> limit, String value) {
    String scope = limit.scope().map(LimitGates::lengthPrefixed).orElse(null);
    if (scope != null) {
      put(limit.isExclusive() ? Kind.EXCLUSIVE : Kind.SHARED, "scope" + scope, 0, 0, 0);
    }
    if (limit.isExclusive()) {
      return;
    }
    String slots = scope == null ? taskGateName("slots", value) : "slots:scope" + scope + value;
    if (limit.isOrdered()) {
      put(Kind.TURN, "turn:" + slots, limit.atOnce(), 0, 0);
    }
    put(Kind.SLOTS, slots, limit.atOnce(), 0, 0);
  }

  /** Adds a gate. If two limits name the same gate, the stricter one wins. */
  private void put(Kind kind, String name, int count, long period, long bound) {
    Gate gate = new Gate(kind, shorten(name), count, period, bound);
    gates.merge(
        gate.name(),
        gate,
        (old, next) -> kind == Kind.EXCLUSIVE || count < old.count() ? next : old);
  }

  /**
   * Names a gate that only this task uses. The name omits the limit's numbers, so the gate keeps
   * its state when they change.
   */
  private String taskGateName(String kind, String value) {
    int ordinal = countByKind.merge(kind + value.isEmpty(), 1, Integer::sum);
    return kind + ":" + ordinal + lengthPrefixed(task) + value;
  }

  @SuppressWarnings("NullAway") // A task with no payload gives its function null.
  private <P> String value(Limit<P> limit, @Nullable P payload) {
    if (limit.splitter().isEmpty()) {
      return "";
    }
    Object value;
    try {
      value = limit.splitter().get().apply(payload);
    } catch (RuntimeException e) {
      throw new IllegalArgumentException(
          "A function given to per, on the task " + Text.quote(task) + ", threw " + e, e);
    }
    if (value instanceof List<?> values) {
      return values.stream().map(this::scalar).collect(Collectors.joining("", "=", ""));
    }
    return "=" + scalar(value);
  }

  private String scalar(@Nullable Object value) {
    if (value instanceof Enum<?> constant) {
      return lengthPrefixed(constant.name());
    }
    if (value instanceof String || value instanceof UUID) {
      return lengthPrefixed(Checks.wellFormed("value of a limit", value.toString()));
    }
    if (value instanceof Number) {
      return lengthPrefixed(number(value.toString()));
    }
    throw new IllegalArgumentException(
        ("A function given to per, on the task %s, gave %s."
                + " It must give a string, number, UUID or enum, or a list of these.")
            .formatted(
                Text.quote(task), value == null ? "null" : "a " + value.getClass().getName()));
  }

  /** Normalizes a number, so that 10, 10L and 10.0 name the same gate. */
  private static String number(String text) {
    try {
      BigDecimal number = new BigDecimal(text).stripTrailingZeros();
      return Math.abs((long) number.scale()) < 100 ? number.toPlainString() : number.toString();
    } catch (NumberFormatException notFinite) {
      return text;
    }
  }

  /** Prefixes the text with its length, so that a colon in it cannot be taken for a separator. */
  private static String lengthPrefixed(String text) {
    return ":" + text.length() + ":" + text;
  }

  private static String shorten(String name) {
    if (name.length() <= MAX_NAME_LENGTH) {
      return name;
    }
    try {
      byte[] hash = MessageDigest.getInstance("SHA-256").digest(name.getBytes(UTF_8));
      return "#" + Base64.getUrlEncoder().withoutPadding().encodeToString(hash);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
