package dev.cinch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cinch.compression.CompressionHandler;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PackagingIT {
  @Test
  void runsOnTheVertxThatTheBuildNamed() {
    String expected = System.getProperty("expected.vertx");
    assumeTrue(expected != null, "only the build names a version");
    assertThat(origin(Vertx.class)).endsWith("vertx-core-" + expected + ".jar");
    assertThat(origin(Router.class)).endsWith("vertx-web-" + expected + ".jar");
    assertThat(origin(CompressionHandler.class)).matches(".*/cinch-vertx-[^/]*\\.jar");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "linux-x86_64/libbrotli.so",
        "linux-aarch64/libbrotli.so",
        "osx-x86_64/libbrotli.dylib",
        "osx-aarch64/libbrotli.dylib",
        "windows-x86_64/brotli.dll",
        "windows-aarch64/brotli.dll"
      })
  void brotliComesForEveryPlatform(String library) {
    assertThat(getClass().getResource("/lib/" + library)).isNotNull();
  }

  @Test
  @Tag("latest")
  void nativeImageMetadataNamesWhatExists() throws Exception {
    JsonArray entries =
        new JsonArray(
            Buffer.buffer(
                getClass()
                    .getResourceAsStream(
                        "/META-INF/native-image/dev.cinch/cinch-vertx/reflect-config.json")
                    .readAllBytes()));
    List<String> names =
        entries.stream().map(entry -> ((JsonObject) entry).getString("name")).toList();
    // Those of other Vert.x versions are there on a condition.
    assertThat(names.stream().filter(name -> !name.startsWith("io.vertx.core.http.impl")))
        .isNotEmpty()
        .allSatisfy(
            name ->
                assertThat(getClass().getResource("/" + name.replace('.', '/') + ".class"))
                    .as(name)
                    .isNotNull());
  }

  private static String origin(Class<?> type) {
    return type.getProtectionDomain().getCodeSource().getLocation().getPath();
  }
}
