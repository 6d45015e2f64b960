package dev.errand.dashboard.internal;

import dev.errand.BackendException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A read of the backend that concurrent requests share, each with a timeout. */
public final class SharedRead<T> {
  private final Supplier<T> read;
  private final Executor executor;
  private final Duration maxAge;
  private @Nullable CompletableFuture<T> reading;
  private long begunAt;

  /** A read that began less than {@code maxAge} ago is used again. */
  public SharedRead(Supplier<T> read, Executor executor, Duration maxAge) {
    this.read = read;
    this.executor = executor;
    this.maxAge = maxAge;
  }

  /** Returns the result. Throws what the read threw, or a {@link BackendException} on a timeout. */
  public T get(Duration limit) {
    try {
      return reading().get(limit.toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (TimeoutException e) {
      throw new BackendException("The backend has not answered for " + limit.toSeconds() + " s.");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new BackendException("The dashboard is closing.");
    }
  }

  private synchronized CompletableFuture<T> reading() {
    if (reading == null || (reading.isDone() && System.nanoTime() - begunAt >= maxAge.toNanos())) {
      begunAt = System.nanoTime();
      reading = CompletableFuture.supplyAsync(read, executor);
    }
    return reading;
  }
}
