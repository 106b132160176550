package dev.cinch.soak;

import static java.util.stream.Collectors.joining;

import dev.cinch.testing.Forked;
import dev.cinch.testing.ProcessMemory;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The JVM that runs {@link SoakServer}, so that the server's memory and leaks are its own. */
final class ServerProcess implements AutoCloseable {
  private static final List<String> JVM_FLAGS =
      List.of(
          "-XX:+UseG1GC",
          "-XX:+AlwaysPreTouch",
          "-XX:+ExitOnOutOfMemoryError",
          "-XX:+DisplayVMOutputToStderr",
          "-Dio.netty.leakDetection.targetRecords=0",
          "-Dio.netty.leakDetection.samplingInterval=32");
  private static final Pattern OF_VERTX =
      Pattern.compile("(io.vertx|io.netty|com.fasterxml.jackson.core)[/\\\\]");

  private final Path directory = Files.createTempDirectory("cinch-soak");
  private final Path log = directory.resolve("server.log");
  private final Process process;
  private final int port;

  ServerProcess(Plan plan) throws IOException {
    List<String> command = new ArrayList<>(List.of(Forked.java(), "-cp", classPath(plan.vertx())));
    command.addAll(JVM_FLAGS);
    command.addAll(
        plan.small()
            ? List.of("-Xms64m", "-Xmx64m", "-XX:MaxDirectMemorySize=10m")
            : List.of("-Xms256m", "-Xmx256m", "-XX:MaxDirectMemorySize=256m"));
    // A long run repeats a leak often enough for a sample to find it.
    command.add("-Dio.netty.leakDetection.level=" + (plan.isLong() ? "simple" : "paranoid"));
    command.addAll(
        List.of(
            SoakServer.class.getName(), directory.toString(), Boolean.toString(plan.handler())));
    process = new ProcessBuilder(command).redirectError(log.toFile()).start();
    try {
      port = Integer.parseInt(process.inputReader().readLine());
    } catch (NumberFormatException noPort) {
      try (this) {
        throw explain(new AssertionError("The server did not start", noPort));
      }
    }
  }

  int port() {
    return port;
  }

  Path directory() {
    return directory;
  }

  /** Fails when the server exits. */
  CompletableFuture<Void> exit() {
    return process
        .onExit()
        .thenAccept(
            gone -> {
              throw new AssertionError("The server exited with " + gone.exitValue());
            });
  }

  /** Adds what the server printed, which is often the cause of what a client saw. */
  AssertionError explain(Throwable failure) {
    try {
      String printed = Files.readString(log);
      return new AssertionError(
          failure.getMessage() + (printed.isEmpty() ? "" : "\nThe server printed:\n" + printed),
          failure);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Empty where the system does not tell. */
  OptionalLong residentMebibytes() {
    try {
      return Files.exists(Path.of("/proc/self/status"))
          ? OptionalLong.of(ProcessMemory.kibibytes(process.pid(), "VmRSS") / 1024)
          : OptionalLong.empty();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    process.destroyForcibly().onExit().join();
    Stream.of(directory.toFile().listFiles()).forEach(File::delete);
    Files.delete(directory);
  }

  /** The build lists another Vert.x's jars in a file, and they take the place of ours. */
  private static String classPath(String vertx) throws IOException {
    Path listed = Path.of("target", "vertx-" + vertx + "-classpath.txt");
    if (!Files.exists(listed)) {
      return Forked.classPath();
    }
    return Stream.concat(
            Stream.of(Forked.classPath().split(File.pathSeparator))
                .filter(entry -> !OF_VERTX.matcher(entry).find()),
            Stream.of(Files.readString(listed).strip()))
        .collect(joining(File.pathSeparator));
  }
}
