package dev.cinch.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Site;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class SoakIT {
  @Test
  void aShortSoakEndsClean() throws IOException {
    assertThat(new Soak(Site.vertx(), Plan.of(2500), progress -> {}).run())
        .contains(
            "VERIFIED=",
            "ABORTED=",
            "BROKEN_OFF=",
            "ROW_BURSTS=1",
            "CROWDS=1",
            "COUNTS=1",
            "UNDEPLOYS=2")
        .doesNotContain(" 0 went plain as busy");
  }
}
