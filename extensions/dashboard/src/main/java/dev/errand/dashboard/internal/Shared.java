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

/** A read of the backend that concurrent requests share, and that none waits long for. */
public final class Shared<T> {
  private final Supplier<T> read;
  private final Executor executor;
  private final Duration fresh;
  private @Nullable CompletableFuture<T> reading;
  private long begunAt;

  /** A read that began less than {@code fresh} ago is used again. */
  public Shared(Supplier<T> read, Executor executor, Duration fresh) {
    this.read = read;
    this.executor = executor;
    this.fresh = fresh;
  }

  /** Throws what the read did, or a {@link BackendException} after the limit. */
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
    if (reading == null || (reading.isDone() && System.nanoTime() - begunAt >= fresh.toNanos())) {
      begunAt = System.nanoTime();
      reading = CompletableFuture.supplyAsync(read, executor);
    }
    return reading;
  }
}
