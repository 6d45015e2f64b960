package dev.errand.spi;

import java.util.List;

/**
 * Receives hints: notifications that stored state may have changed. A hint can be lost or
 * superfluous, so the listener's owner reads the state to find out. These methods run on the
 * store's threads, so they must not block or call the store.
 */
public interface HintListener {
  /** Reports that these subjects may have changed. The {@link Topic} says what a subject is. */
  void hinted(List<String> subjects);

  /**
   * Reports that hints may have been lost, as during a reconnect, and that new ones are arriving
   * again.
   */
  void missed();
}
