package dev.cinch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cinch.compression.CompressionHandler;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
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

  private static String origin(Class<?> type) {
    return type.getProtectionDomain().getCodeSource().getLocation().getPath();
  }
}
