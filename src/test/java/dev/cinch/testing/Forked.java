package dev.cinch.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs a main class in a JVM of its own, for what can happen only once in a process. */
public final class Forked {
  private Forked() {}

  /** Returns all that it printed. Jars whose path matches {@code without} are left out. */
  public static String run(Class<?> main, String without, List<String> jvmFlags, String... args) {
    return run(main, without, List.of(), jvmFlags, args);
  }

  public static String run(
      Class<?> main, String without, List<Path> instead, List<String> jvmFlags, String... args) {
    Pattern excluded = Pattern.compile(without);
    String classPath =
        Stream.concat(
                Stream.of(classPath().split(File.pathSeparator))
                    .filter(entry -> !excluded.matcher(entry).find()),
                instead.stream().map(Path::toString))
            .collect(Collectors.joining(File.pathSeparator));
    List<String> command =
        new ArrayList<>(List.of(java(), "-XX:TieredStopAtLevel=1", "-cp", classPath));
    command.addAll(jvmFlags);
    command.add(main.getName());
    command.addAll(List.of(args));
    return run(command);
  }

  public static String run(List<String> command) {
    try {
      Path log = Files.createTempFile("cinch", ".log");
      Process process =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
      boolean exited = process.waitFor(3, TimeUnit.MINUTES);
      process.destroyForcibly();
      String output = Files.readString(log);
      Files.delete(log);
      assertThat(exited && process.exitValue() == 0)
          .as("a clean exit, after:%n%s", output)
          .isTrue();
      return output;
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  /** Under {@code exec:java} the project is in a class loader, and not on the JVM's class path. */
  public static String classPath() {
    if (Forked.class.getClassLoader() instanceof URLClassLoader maven) {
      return Stream.of(maven.getURLs())
          .map(url -> Path.of(URI.create(url.toString())).toString())
          .collect(Collectors.joining(File.pathSeparator));
    }
    return System.getProperty("java.class.path");
  }

  /** Runs a long command in view, and throws if it fails or outlasts its limit. */
  public static void watch(List<String> command, Duration limit)
      throws IOException, InterruptedException {
    Process process = new ProcessBuilder(command).inheritIO().start();
    boolean exited = process.waitFor(limit.toSeconds(), TimeUnit.SECONDS);
    process.destroyForcibly();
    assertThat(exited && process.exitValue() == 0).as("a clean exit").isTrue();
  }

  public static String java() {
    return Path.of(System.getProperty("java.home"), "bin", "java").toString();
  }
}
