package dev.cinch.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Site;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class SoakIT {
  @Test
  void aShortSoakEndsClean() throws IOException {
    assertThat(new Soak(Site.vertx(), 2500).run(1))
        .contains("VERIFIED=", "ABORTED=", "BROKEN_OFF=")
        .doesNotContain(" 0 found the queue full");
  }
}
