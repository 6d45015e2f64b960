package dev.errand.chaos.backend;

import java.util.SplittableRandom;

/** Causes one kind of fault. */
@FunctionalInterface
public interface Injector {
  /**
   * Returns when the fault has been undone.
   *
   * @param random decides its victim and its length
   * @return the most lost workers that the fault can have caused for one run
   */
  int inject(SplittableRandom random) throws InterruptedException;
}
