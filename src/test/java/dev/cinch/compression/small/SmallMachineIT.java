package dev.cinch.compression.small;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cinch.testing.AnyVertx;
import dev.cinch.testing.Forked;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each of the {@link Strains} runs in a JVM with the limits of a small container. */
class SmallMachineIT {
  @Tag("latest")
  @ParameterizedTest
  @CsvSource({
    "ONE_BUFFER_TO_MANY_STALLED_SUBSCRIBERS, -Xmx128m",
    "ONE_LARGE_BUFFER_TO_MANY_SUBSCRIBERS, -Xmx64m -XX:MaxDirectMemorySize=256m",
    "MORE_SCRIPTS_THAN_THE_HEAP_HOLDS, -Xmx64m",
    "LARGE_SCRIPTS_AT_ONCE, -XX:MaxDirectMemorySize=10m",
    "STREAMS_WITH_NO_DIRECT_MEMORY_TO_SPARE, -XX:MaxDirectMemorySize=10m",
    "ONE_BUFFER_TO_A_SLOW_ENCODER, -Xmx128m",
    "STALLED_DOWNLOADS_WITH_NO_SIBLING, -Xmx64m -XX:MaxDirectMemorySize=256m",
    "STALLED_PIPES_THAT_END_SOON, -Xmx256m -XX:MaxDirectMemorySize=10m",
    "STALLED_PIPES_THAT_GO_PLAIN, -Xmx64m",
    "TINY_WRITES_TO_STALLED_CLIENTS, -Xmx64m",
    "TINY_WRITES_IN_ONE_TURN, -Xmx48m",
    "ONE_DIRECT_BUFFER_TO_STALLED_CLIENTS, -Xmx256m -XX:MaxDirectMemorySize=12m",
    "A_WORKER_THAT_OUTRUNS_THE_ENCODER, -Xmx64m",
    "IDLE_EVENT_STREAMS, -Xmx128m",
    "IDLE_ROW_STREAMS, -Xmx128m"
  })
  void everyResponseArrives(Strains.Kind kind, String limits) {
    survive(kind, limits);
  }

  @Test
  void slowDownloadsThatOutliveAnUndeployKeepTheirPace() {
    assumeTrue(AnyVertx.IS_4, "Vert.x 5 queues writes with no copy, and may cut them as it stops");
    survive(Strains.Kind.SLOW_DOWNLOADS_AT_AN_UNDEPLOY, "-XX:MaxDirectMemorySize=24m");
  }

  private static void survive(Strains.Kind kind, String limits) {
    List<String> flags = new ArrayList<>(List.of("-XX:+UseG1GC", "-XX:+ExitOnOutOfMemoryError"));
    flags.addAll(List.of(limits.split(" ")));
    assertThat(Forked.run(Strains.class, "leaves nothing out", flags, kind.name()))
        .contains("survived")
        .doesNotContain("OutOf");
  }
}
