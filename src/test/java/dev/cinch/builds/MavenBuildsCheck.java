package dev.cinch.builds;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Forked;
import dev.cinch.testing.Samples;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The manual's recipes, each in a Maven project outside the checkout. They need the library in the
 * local repository, so {@code .ci/run} runs this class by name after it has installed that.
 */
class MavenBuildsCheck {
  private static final String PAGE = "docs/builds.md";
  private static final String POM =
      """
      <project>
        <modelVersion>4.0.0</modelVersion>
        <groupId>app</groupId><artifactId>app</artifactId><version>1</version>
        <properties>
          <maven.compiler.release>17</maven.compiler.release>
          <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
        </properties>
        <dependencies>%s</dependencies>
        <build><plugins>
          <plugin><artifactId>maven-resources-plugin</artifactId><version>3.5.0</version></plugin>
          <plugin><artifactId>maven-compiler-plugin</artifactId><version>3.16.0</version></plugin>
          <plugin><artifactId>maven-surefire-plugin</artifactId><version>3.6.1</version></plugin>
          <plugin><artifactId>maven-jar-plugin</artifactId><version>3.5.1</version></plugin>
          <plugin><artifactId>maven-dependency-plugin</artifactId><version>3.11.0</version></plugin>
          %s
        </plugins></build>
      </project>
      """;

  @TempDir Path project;

  @Test
  void aMinimizedShadedJarWorks() throws IOException {
    build(dependency(), ReadmeProgram.block(PAGE, "xml", "minimizeJar"), ReadmeProgram.source());
    assertThat(
            run(Forked.java(), "-cp", project.resolve("target/app-1.jar").toString(), "app.Main"))
        .contains(ReadmeProgram.ALL_CODINGS)
        .doesNotContain("did not load");
  }

  @Test
  void theSmallestSetIsTwoJarsAndWorks() throws IOException {
    build(ReadmeProgram.block(PAGE, "xml", "exclusions"), "", ReadmeProgram.source());
    assertThat(addedJars()).hasSize(2);
    assertThat(
            run(
                Forked.java(),
                "-cp",
                project + "/target/classes" + File.pathSeparator + project + "/target/dependency/*",
                "app.Main"))
        .contains(ReadmeProgram.JDK_CODINGS);
  }

  @Test
  void theCodecsAreOptionalOnTheModulePathAndJlinkLinksIt() throws IOException {
    Samples.write(
        Files.createDirectories(project.resolve("src/main/java")).resolve("module-info.java"),
        "module app { requires dev.cinch; }");
    build(dependency(), "", ReadmeProgram.wrapped());
    assertThat(Files.readString(Path.of(PAGE))).contains(addedJars().size() + " jars");
    String modules =
        project + "/target/classes" + File.pathSeparator + project + "/target/dependency";
    List<String> link =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "jlink").toString()));
    Stream.of(ReadmeProgram.block(PAGE, "sh", "jlink").replace("\\\n", " ").strip().split("\\s+"))
        .skip(1)
        .map(word -> word.replace("target/", project + "/target/"))
        .forEach(link::add);
    Forked.run(link);
    assertThat(run(project + "/target/image/bin/java", "-m", "app/app.Main"))
        .contains(ReadmeProgram.ALL_CODINGS);
    try (Stream<Path> jars = Files.list(project.resolve("target/dependency"))) {
      for (Path codec :
          jars.filter(
                  jar ->
                      jar.getFileName()
                          .toString()
                          .matches("(zstd|brotli|service|native|jlibdeflate).*"))
              .toList()) {
        Files.delete(codec);
      }
    }
    assertThat(run(Forked.java(), "-p", modules, "-m", "app/app.Main"))
        .contains("zstd is not offered", ReadmeProgram.JDK_CODINGS);
  }

  private static String dependency() throws IOException {
    return ReadmeProgram.block("README.md", "xml", "cinch-vertx");
  }

  private void build(String dependency, String plugin, String source) throws IOException {
    Samples.write(
        Files.createDirectories(project.resolve("src/main/java/app")).resolve("Main.java"), source);
    Path pom = Samples.write(project.resolve("pom.xml"), POM.formatted(dependency, plugin));
    run(
        "mvn",
        "--batch-mode",
        "--quiet",
        "--file",
        pom.toString(),
        "package",
        "dependency:copy-dependencies");
  }

  /** Returns those that Vert.x Web does not bring by itself. */
  private List<String> addedJars() throws IOException {
    try (Stream<Path> jars = Files.list(project.resolve("target/dependency"))) {
      return jars.map(jar -> jar.getFileName().toString())
          .filter(name -> !name.matches("(vertx|netty|jackson)-.*"))
          .toList();
    }
  }

  private static String run(String... command) {
    return Forked.run(List.of(command));
  }
}
