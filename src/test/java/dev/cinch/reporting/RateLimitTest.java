package dev.cinch.reporting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.reporting.internal.collect.RateLimit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RateLimitTest {
  private final AtomicLong now = new AtomicLong(-7);

  @Test
  void itRefillsWithTime() {
    RateLimit limit = new RateLimit(10, now::get);
    assertThat(IntStream.range(0, 5).map(client -> limit.admit(client, 30)))
        .containsExactly(5, 2, 2, 1, 0);
    now.addAndGet(800_000_000);
    assertThat(limit.admit(0, 30)).isEqualTo(3);
  }

  @Test
  void aFloodLeavesTheOthersTheirShareAndAllTogetherKeepTheRate() {
    RateLimit limit = new RateLimit(1000, now::get);
    int admitted = 0;
    for (int tenth = 0; tenth < 100; tenth++) {
      admitted += limit.admit(0, 100_000);
      for (int other = 1; other <= 3; other++) {
        assertThat(limit.admit(other, 20)).isEqualTo(20);
        admitted += 20;
      }
      now.addAndGet(100_000_000);
    }
    assertThat(admitted).isBetween(10_000, 11_000);
  }
}
