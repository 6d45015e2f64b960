package dev.errand.dashboard;

import com.google.common.cache.CacheBuilder;
import java.util.concurrent.ConcurrentMap;
import java.util.function.LongSupplier;

/** Limits the requests of each address, with bursts of two seconds' worth. */
final class Throttle {
  private static final long SECOND = 1_000_000_000;
  private static final int MOST_ADDRESSES = 10_000;

  private final int rate;
  private final LongSupplier nanos;

  /** For each address, when its requests so far would have ended had they kept to the rate. */
  private final ConcurrentMap<String, Long> paidAt =
      CacheBuilder.newBuilder().maximumSize(MOST_ADDRESSES).<String, Long>build().asMap();

  Throttle(int rate, LongSupplier nanos) {
    this.rate = rate;
    this.nanos = nanos;
  }

  synchronized boolean allows(String address) {
    long now = nanos.getAsLong();
    long owed = Math.max(0, paidAt.getOrDefault(address, now) - now) + SECOND / rate;
    if (owed > 2 * SECOND) {
      return false;
    }
    paidAt.put(address, now + owed);
    return true;
  }
}
