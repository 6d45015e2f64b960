package dev.errand;

/** The registration of a callback. Close it to stop the callbacks. */
@FunctionalInterface
public interface Subscription extends AutoCloseable {
  /** Stops the callbacks. One that has begun may still finish. */
  @Override
  void close();
}
