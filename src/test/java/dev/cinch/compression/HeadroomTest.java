package dev.cinch.compression;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.compression.internal.resources.Headroom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeadroomTest {
  private static final long MILLISECOND = 1_000_000;

  private long now = -5 * MILLISECOND;
  private final Headroom headroom = new Headroom(() -> now);

  @Test
  void denserWorkGetsAQuarterOfTheTimeAndASmallStart() {
    assertThat(millisSpentIn(1000)).isBetween(295, 305);
    assertThat(millisSpentIn(1000)).isBetween(245, 255);
  }

  @ParameterizedTest
  @CsvSource({"0.6, 0", "0, 0.8"})
  void aBusyLoopOrProcessGetsNoneAndSavesNoneUp(double loop, double process) {
    headroom.observe(loop, process);
    assertThat(millisSpentIn(1000)).isZero();
    headroom.observe(0.5, 0.7);
    assertThat(millisSpentIn(100)).isBetween(24, 26);
  }

  /** Offers far more work than there is time for, in bodies of a millisecond each. */
  private int millisSpentIn(int millis) {
    int spent = 0;
    for (int tick = 0; tick < millis; tick++) {
      now += MILLISECOND;
      while (headroom.hasRoom()) {
        headroom.spend(MILLISECOND);
        spent++;
      }
    }
    return spent;
  }
}
