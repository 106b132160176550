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
  // Vert.x has races of its own. A mismatch is excused only if so many more runs show one.
  private static final int PLAIN_RUNS = 40;
  private static final long DEFAULT_BUDGET = MemoryBudget.limit();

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
    MemoryBudget.set(DEFAULT_BUDGET);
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
    MemoryBudget.set(application.memory().budget);
    List<Observation> without = new ArrayList<>(List.of(observePlain(application)));
    Predicate<Observation> known = seen -> without.stream().anyMatch(seen::matches);
    Run run = new Run(application, bodies, true);
    Observation with = run.observe(known, 600);
    for (int more = 0; more < PLAIN_RUNS && !known.test(with); more++) {
      Observation plain = observePlain(application);
      boolean disagreesWithItself = !without.contains(plain);
      without.add(plain);
      if (disagreesWithItself && !known.test(with)) {
        with = new Run(application, bodies, true).observe(known, 600);
      }
    }
    if (!known.test(with)) {
      assertThat(with).as("seed %d: %s", seed, application).isEqualTo(without.get(0));
    }
    encoded += run.wasEncoded() ? 1 : 0;
  }

  private static Observation observePlain(Application application) throws IOException {
    return new Run(application, bodies, false)
        .observe(seen -> !seen.futures().contains(Observation.PENDING), 100);
  }
}
