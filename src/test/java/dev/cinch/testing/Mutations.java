package dev.cinch.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.internal.Checks;
import java.util.Random;
import java.util.function.Function;

/** Seeded damage to valid input, which reaches deeper into a parser than random text does. */
public final class Mutations {
  private static final String ALPHABET = " \t\n;,='\"()*:/\\{}[]%-.0aZ\u007fé\uFEFF\uD800";

  private Mutations() {}

  public static String of(String valid, long seed) {
    Random random = new Random(seed);
    StringBuilder text = new StringBuilder(valid);
    for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
      int at = random.nextInt(text.length() + 1);
      text.delete(at, at + random.nextInt(2) * random.nextInt(12));
      if (random.nextBoolean()) {
        text.insert(at, ALPHABET.charAt(random.nextInt(ALPHABET.length())));
      }
    }
    return text.toString();
  }

  /**
   * Checks that a parser refuses the text with its documented error, or gives a value that
   * round-trips.
   */
  public static void roundTripsOrRefuses(Function<String, ?> parser, String text) {
    Object value;
    try {
      value = parser.apply(text);
    } catch (IllegalArgumentException refused) {
      assertThat(refused)
          .isOfAnyClassIn(IllegalArgumentException.class, Checks.Empty.class)
          .message()
          .isNotBlank()
          .doesNotContain("\n", "\r");
      return;
    }
    assertThat(value.toString()).matches("[ -~]+");
    assertThat(parser.apply(value.toString())).hasToString(value.toString());
  }
}
