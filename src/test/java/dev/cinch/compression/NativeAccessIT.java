package dev.cinch.compression;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Forked;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;

@EnabledForJreRange(minVersion = 24)
class NativeAccessIT {
  private static final String DENY = "--illegal-native-access=deny";

  @Test
  void aCodecThatIsDeniedNamesTheFlagThatLetsItLoad() {
    String flag = "--enable-native-access=ALL-UNNAMED";
    assertThat(Forked.run(Probe.class, "^$", List.of(DENY))).contains(flag);
    assertThat(Forked.run(Probe.class, "^$", List.of(DENY, flag))).contains("zstd loads");
  }

  static final class Probe {
    public static void main(String[] args) {
      System.out.println(Coding.zstd().whyUnavailable().orElse("zstd loads"));
    }
  }
}
