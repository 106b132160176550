package dev.cinch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Samples;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Compiles every Java block of the manual, as the body of a method with the usual names in scope.
 */
class DocExamplesTest {
  private static final Pattern BLOCK = Pattern.compile("```java\\n(.*?)```", Pattern.DOTALL);
  private static final Pattern IMPORT = Pattern.compile("(?m)^import .*\\n");
  private static final String PACKAGES =
      "dev.cinch.compression dev.cinch.config dev.cinch.metrics dev.cinch.csp dev.cinch.headers dev.cinch.permissions dev.cinch.reporting dev.cinch.http io.vertx.core io.vertx.core.buffer io.vertx.core.file io.vertx.core.http io.vertx.core.json io.vertx.core.streams io.vertx.ext.web io.vertx.ext.web.handler java.nio.file java.time java.util java.util.zip";

  static Stream<Arguments> examples() throws IOException {
    List<Arguments> examples = new ArrayList<>();
    try (Stream<Path> docs = Files.list(Path.of("docs"))) {
      for (Path page :
          Stream.concat(Stream.of(Path.of("README.md")), docs)
              .filter(file -> file.toString().endsWith(".md"))
              .toList()) {
        BLOCK
            .matcher(Files.readString(page).replace("\r\n", "\n"))
            .results()
            .forEach(block -> examples.add(Arguments.of(page, block.group(1))));
      }
    }
    return examples.stream();
  }

  @ParameterizedTest(name = "{0} [{index}]")
  @MethodSource("examples")
  void compiles(Path page, String example, @TempDir Path directory) {
    if (example.contains("@Singleton")) {
      // It needs Quarkus, so it has to be part of the example, whose build compiles it.
      assertThat(Path.of("examples/quarkus/src/main/java/dev/cinch/example/Policies.java"))
          .content()
          .containsIgnoringNewLines(example);
      return;
    }
    String source =
        Stream.of(PACKAGES.split(" "))
                .map(name -> "import " + name + ".*;\n")
                .collect(Collectors.joining())
            + IMPORT
                .matcher(example)
                .results()
                .map(line -> line.group())
                .collect(Collectors.joining())
            + "class Example { Vertx vertx; Router router; HttpServer server; RoutingContext ctx;\nvoid run() throws Exception {\n"
            + IMPORT.matcher(example).replaceAll("")
            + "}}";
    Path file = Samples.write(directory.resolve("Example.java"), source);
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(
                null,
                null,
                errors,
                "-proc:none",
                "-cp",
                System.getProperty("java.class.path"),
                file.toString());
    assertThat(status).as("%s:%n%s", page, errors).isZero();
  }
}
