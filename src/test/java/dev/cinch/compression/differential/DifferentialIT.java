package dev.cinch.compression.differential;

import static dev.cinch.testing.Waiting.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.compression.MemoryBudget;
import dev.cinch.compression.internal.transform.EncoderSlot;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Generated applications behave with the handler as they do without. {@code -Ddifferential.first}
 * and {@code -Ddifferential.count} choose other seeds, or one to look into.
 */
class DifferentialIT {
  private static final int FIRST = Integer.getInteger("differential.first", 0);
  private static final int COUNT = Integer.getInteger("differential.count", 150);
  // Vert.x has rare races of its own, as between an end on a worker and the stream's close.
  private static final int ATTEMPTS = 3;

  private static Bodies bodies;
  private static int encoded;

  @BeforeAll
  static void writeBodies(@TempDir Path directory) throws IOException {
    bodies = new Bodies(directory);
  }

  @AfterAll
  static void theHandlerHadWorkToDo() {
    assertThat(encoded).isGreaterThanOrEqualTo(COUNT / 5);
  }

  @AfterEach
  void nothingIsHeld() {
    eventually("no encoder is live", () -> EncoderSlot.live() == 0);
    eventually("the budget is whole", () -> MemoryBudget.used() == 0);
  }

  static IntStream seeds() {
    return IntStream.range(FIRST, FIRST + COUNT);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void theHandlerMakesNoDifference(int seed) throws IOException {
    Application application = Application.generate(seed);
    List<Observation> without = new ArrayList<>();
    Predicate<Observation> known = seen -> without.stream().anyMatch(seen::matches);
    Observation with = null;
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      boolean first = attempt == 0;
      without.add(
          new Run(application, bodies, false)
              .observe(seen -> first && !seen.futures().contains(Observation.PENDING), 100));
      Run run = new Run(application, bodies, true);
      with = run.observe(known, 600);
      if (known.test(with)) {
        encoded += run.wasEncoded() ? 1 : 0;
        return;
      }
    }
    assertThat(with).as("seed %d: %s", seed, application).isEqualTo(without.get(ATTEMPTS - 1));
  }
}
