package dev.cinch.compression;

import static dev.cinch.testing.Samples.TEXT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.config.Cinch;
import dev.cinch.testing.Decoders;
import dev.cinch.testing.Forked;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Site;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("latest")
class MissingLibraryIT {
  @TempDir Path bodies;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      /brotli4j/  | zstd gzip deflate    | br is not offered   | add it to the dependencies
      /native-    | zstd gzip deflate    | br is not offered   | Failed to find Brotli native library
      zstd-jni    | br gzip deflate      | zstd is not offered | add it to the dependencies
      jlibdeflate | zstd br gzip deflate | the JDK's slower    | add it to the dependencies
      """)
  void anExcludedJarCostsOneWarningAndTheRestServe(
      String jar, String served, String consequence, String cause) {
    String output = serve(jar);
    assertThat(output)
        .contains("served " + served + ".")
        .containsOnlyOnce("did not load")
        .contains(consequence, cause);
  }

  @Test
  void librariesThatFailToLoadLeaveTheJdksCodecs() {
    String output =
        serve(
            "^$",
            "-Dbrotli4j.library.path=/nowhere/br",
            "-DZstdNativePath=/nowhere/zstd",
            "-Djlibdeflate.library.path=/nowhere");
    assertThat(output)
        .contains(
            "served gzip deflate.",
            "unavailable: zstd",
            "unavailable: br",
            "/nowhere/br",
            "/nowhere/zstd",
            "/nowhere/libjlibdeflate",
            "allows execution");
  }

  @Test
  void aRequiredCodingFailsAtStartUpAndOneSwitchedOffIsNeverUsed() {
    String output = Forked.run(Named.class, "zstd-jni|jzlib", List.of("-verbose:class"));
    assertThat(output)
        .contains(
            "zstd: com.github.luben:zstd-jni did not load", "gzip: com.jcraft:jzlib did not load")
        .doesNotContain("BrotliBinding");
  }

  /** Decodes here, since the forked JVM lacks jars that the decoders need. */
  @ParameterizedTest
  @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
  @CsvSource({
    "/brotli4j/, 1.16.0,   zstd br gzip deflate,",
    "zstd-jni,   1.5.2-1,  br gzip deflate,      use version 1.5.5-11 or later",
    "zstd-jni,   1.5.5-11, zstd br gzip deflate,"
  })
  void anotherVersionWorksOrIsDroppedWithOneWarning(
      String jar, String version, String served, String remedy) throws IOException {
    try (Stream<Path> others = Files.list(Path.of("target", "other-codecs"))) {
      String output =
          serve(jar, others.filter(each -> each.toString().endsWith(version + ".jar")).toList());
      assertThat(output).contains("served " + served + ".");
      if (remedy == null) {
        assertThat(output).doesNotContain("did not load", "Exception");
      } else {
        assertThat(output).containsOnlyOnce("did not load").contains(remedy);
      }
    }
  }

  @Test
  void settingsForWhatCannotLoadCostAWarningEach() {
    assertThat(Forked.run(Tuned.class, "zstd-jni|/brotli4j/|jzlib", List.of()))
        .contains("offers [gzip, deflate]")
        .containsOnlyOnce("br is not offered")
        .containsOnlyOnce("zstd is not offered")
        .containsOnlyOnce("memLevel cannot be set");
  }

  private String serve(String without, String... jvmFlags) {
    return serve(without, List.of(), jvmFlags);
  }

  private String serve(String without, List<Path> instead, String... jvmFlags) {
    String output = Forked.run(Serve.class, without, instead, List.of(jvmFlags), bodies.toString());
    assertThat(bodies.toFile().listFiles())
        .isNotEmpty()
        .allSatisfy(
            body ->
                assertThat(Decoders.decode(body.getName(), Files.readAllBytes(body.toPath())))
                    .asString()
                    .isEqualTo(TEXT));
    return output;
  }

  static final class Serve {
    public static void main(String[] args) throws IOException {
      CompressionHandler.create();
      Site site =
          new Site(Vertx.vertx())
              .use(CompressionHandler.create())
              .text("/", response -> response.end(TEXT));
      List<String> served = new ArrayList<>();
      for (String coding : List.of("zstd", "br", "gzip", "deflate")) {
        Reply reply = site.getAs(coding, "/");
        if (reply.coding() != null) {
          served.add(reply.coding());
          Files.write(Path.of(args[0], coding), reply.wire());
        }
      }
      Coding.builtIn()
          .forEach(
              coding ->
                  coding
                      .whyUnavailable()
                      .ifPresent(why -> System.out.println("unavailable: " + coding)));
      System.out.println("served " + String.join(" ", served) + ".");
      System.exit(0);
    }
  }

  static final class Tuned {
    public static void main(String[] args) {
      JsonObject settings =
          new JsonObject(
              """
              {"br": {"quality": 5}, "zstd": {"level": 1}, "gzip": {"memLevel": 4}, "assumeCoding": "br",
               "dictionaries": [{"match": "/*", "file": "pom.xml"}]}
              """);
      System.out.println("offers " + Cinch.compressionPolicy(settings).build().codings());
    }
  }

  static final class Named {
    public static void main(String[] args) {
      CompressionHandler.create(CompressionPolicy.builder().codings(Coding.gzip()).build());
      for (Coding coding : List.of(Coding.zstd(), Coding.gzip().memLevel(4))) {
        try {
          CompressionPolicy.builder().codings(coding).build();
        } catch (IllegalArgumentException e) {
          System.out.println(e.getMessage());
        }
      }
    }
  }
}
