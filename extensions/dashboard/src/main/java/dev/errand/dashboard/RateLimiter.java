package dev.errand.dashboard;

import com.google.common.cache.CacheBuilder;
import java.util.concurrent.ConcurrentMap;
import java.util.function.LongSupplier;

/** Limits the requests of each address, with bursts of two seconds' worth. */
final class RateLimiter {
  private static final long SECOND = 1_000_000_000;
  private static final int MAX_ADDRESSES = 10_000;

  private final int rate;
  private final LongSupplier nanos;

  /**
   * For each address, when its requests so far would have ended had they kept to the rate: the
   * theoretical arrival time of the generic cell rate algorithm.
   */
  private final ConcurrentMap<String, Long> arrivalTimes =
      CacheBuilder.newBuilder().maximumSize(MAX_ADDRESSES).<String, Long>build().asMap();

  RateLimiter(int rate, LongSupplier nanos) {
    this.rate = rate;
    this.nanos = nanos;
  }

  synchronized boolean allows(String address) {
    long now = nanos.getAsLong();
    long backlogNanos = Math.max(0, arrivalTimes.getOrDefault(address, now) - now) + SECOND / rate;
    if (backlogNanos > 2 * SECOND) {
      return false;
    }
    arrivalTimes.put(address, now + backlogNanos);
    return true;
  }
}
