package dev.errand.core.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ClaimSizerTest {
  private static final int DEFAULT_PREFETCH = -1;

  private static ClaimSizer after(int prefetch, long handlerMillis) {
    ClaimSizer sizer = new ClaimSizer(prefetch);
    sizer.finished(handlerMillis * 1_000_000, 100);
    return sizer;
  }

  @Test
  void claimsAheadWhatCanStartWithinTwentyMilliseconds() {
    assertThat(after(DEFAULT_PREFETCH, 0).runsToClaim(10, 0, 0)).isEqualTo(50);
    assertThat(after(DEFAULT_PREFETCH, 9).runsToClaim(10, 0, 0)).isEqualTo(30);
    assertThat(after(DEFAULT_PREFETCH, 11).runsToClaim(10, 0, 0)).isEqualTo(20);
    assertThat(after(DEFAULT_PREFETCH, 20).runsToClaim(10, 0, 0)).isEqualTo(10);
  }

  @Test
  void aChosenPrefetchHoldsOnlyForQuickHandlers() {
    assertThat(after(7, 11).runsToClaim(10, 0, 0)).isEqualTo(17);
    assertThat(after(7, 20).runsToClaim(10, 0, 0)).isEqualTo(10);
  }

  @Test
  void claimsNothingAheadBeforeAHandlerHasEndedOrAfterAStall() {
    ClaimSizer stalled = after(DEFAULT_PREFETCH, 0);
    stalled.stalled();

    assertThat(stalled.runsToClaim(10, 0, 0)).isEqualTo(10);
    assertThat(new ClaimSizer(DEFAULT_PREFETCH).runsToClaim(10, 0, 0)).isEqualTo(10);
  }
}
