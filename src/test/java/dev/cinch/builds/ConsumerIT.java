package dev.cinch.builds;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.compression.CompressionHandler;
import dev.cinch.testing.Forked;
import dev.cinch.testing.Samples;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The README's first example, in a project of its own that has only what its two dependencies
 * bring.
 */
@Tag("latest")
class ConsumerIT {
  private static final String WORKS = ReadmeProgram.ALL_CODINGS;

  @TempDir Path project;
  private String jars;

  @BeforeEach
  void findJars() throws Exception {
    jars =
        Path.of(
                CompressionHandler.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI())
            + File.pathSeparator
            + Stream.of(
                    Files.readString(Path.of("target", "runtime-classpath.txt"))
                        .strip()
                        .split(File.pathSeparator))
                .filter(
                    jar ->
                        !jar.matches(
                            ".*(micrometer|jzlib|structured-fields|HdrHistogram|LatencyUtils).*"))
                .collect(Collectors.joining(File.pathSeparator));
  }

  @Test
  void runsOnTheClassPath() throws IOException {
    compile(ReadmeProgram.source(), "-cp", jars);
    assertThat(
            Forked.run(
                List.of(Forked.java(), "-cp", jars + File.pathSeparator + project, "app.Main")))
        .contains(WORKS)
        .doesNotContain("did not load");
  }

  @Test
  void runsOnTheModulePath() throws IOException {
    compileModule(ReadmeProgram.wrapped());
    assertThat(runModule()).contains(WORKS).doesNotContain("did not load");
  }

  @Test
  void codecsThatJavaHasResolvedAreUsedToo() throws IOException {
    compileModule(ReadmeProgram.wrapped());
    assertThat(
            runModule(
                "--add-modules=com.aayushatharva.brotli4j,com.github.luben.zstd_jni,jlibdeflate"))
        .contains(WORKS)
        .doesNotContain("did not load");
  }

  @Test
  void aListedCodingNeedsNoFlagOnTheModulePath() throws IOException {
    String listed =
        "create(CompressionPolicy.builder().codings(Coding.builtIn().toArray(Coding[]::new)).build())";
    compileModule(
        ReadmeProgram.wrapped()
            .replace("CompressionHandler.create()", "CompressionHandler." + listed));
    assertThat(runModule()).contains(WORKS);
  }

  @Test
  void anUnwrappedRouterOnTheModulePathNamesBothRemediesAndTheSecondWorks() throws IOException {
    compileModule(ReadmeProgram.source());
    String failure = runModule();
    assertThat(failure).contains("500 null", "CompressionHandler.wrap(router)");
    String[] opens =
        Pattern.compile("--add-opens (\\S+)")
            .matcher(failure)
            .results()
            .map(flag -> "--add-opens=" + flag.group(1))
            .distinct()
            .toArray(String[]::new);
    assertThat(runModule(opens)).contains(WORKS);
  }

  private void compileModule(String example) {
    compile(
        example,
        "-p",
        jars,
        Samples.write(project.resolve("module-info.java"), "module app { requires dev.cinch; }")
            .toString());
  }

  private void compile(String example, String... options) {
    Path source = Samples.write(project.resolve("Main.java"), example);
    String[] args =
        Stream.concat(
                Stream.of(options),
                Stream.of("-proc:none", "-d", project.toString(), source.toString()))
            .toArray(String[]::new);
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, args)).isZero();
  }

  private String runModule(String... flags) {
    return Forked.run(
        Stream.of(
                Stream.of(Forked.java()),
                Stream.of(flags),
                Stream.of("-p", jars + File.pathSeparator + project, "-m", "app/app.Main"))
            .flatMap(part -> part)
            .toList());
  }
}
