package dev.cinch.fuzz;

import dev.cinch.testing.Logs;
import dev.cinch.testing.Mutations;
import java.util.stream.IntStream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ParsersTest {
  @RegisterExtension final Logs logs = new Logs();

  @ParameterizedTest
  @EnumSource
  void damagedInputBreaksNoParser(Parsers parser) {
    IntStream.range(0, 1500).forEach(seed -> parser.check(Mutations.of(parser.valid, seed)));
  }
}
