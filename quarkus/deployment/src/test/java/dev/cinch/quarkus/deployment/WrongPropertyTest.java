package dev.cinch.quarkus.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import io.quarkus.test.QuarkusUnitTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class WrongPropertyTest {
  @RegisterExtension
  static final QuarkusUnitTest QUARKUS =
      new QuarkusUnitTest()
          .setArchiveProducer(() -> App.archive("quarkus.cinch.compression.treshold=2kb"))
          .assertException(
              failure ->
                  assertThat(failure)
                      .hasStackTraceContaining(
                          "quarkus.cinch.compression.treshold: unknown key; did you mean threshold?"));

  @Test
  void failsTheStart() {
    throw new AssertionError("The application has started");
  }
}
