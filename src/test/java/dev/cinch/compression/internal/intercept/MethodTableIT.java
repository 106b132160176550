package dev.cinch.compression.internal.intercept;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.http.HttpServerResponse;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** It runs on each Vert.x, whose interfaces differ. */
class MethodTableIT {
  @Test
  void everyMethodOfTheResponseIsClassified() {
    assertThat(HttpServerResponse.class.getMethods())
        .hasSizeGreaterThan(60)
        .filteredOn(method -> MethodTable.find(method).isEmpty())
        .isEmpty();
  }

  @Test
  void aNewMethodOrANewFormOfABodyIsNot() {
    assertThat(Later.class.getMethods())
        .hasSize(3)
        .allMatch(method -> MethodTable.find(method).isEmpty());
  }

  private interface Later {
    void writeInformational();

    void end(byte[] body);

    void sendFile(Path file);
  }
}
