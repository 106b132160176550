package dev.cinch.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Forked;
import org.junit.jupiter.api.Test;

class SoakIT {
  @Test
  void aShortSoakEndsClean() {
    assertThat(Forked.run(SoakRun.class, "^$", Soak.JVM_FLAGS, "2500", "1"))
        .contains("Clean:", "VERIFIED=", "ABORTED=", "BROKEN_OFF=", "BUSY=");
  }
}
