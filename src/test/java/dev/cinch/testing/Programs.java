package dev.cinch.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Other people's programs that tests need. Without one a test is skipped, but under CI it fails.
 */
public final class Programs {
  private Programs() {}

  /** Looks in the system property of the first name, and then for each name on the PATH. */
  public static File require(String... names) {
    List<String> directories =
        new ArrayList<>(List.of(System.getenv("PATH").split(File.pathSeparator)));
    // Debian puts nginx where only root's PATH looks.
    directories.add("/usr/sbin");
    Optional<File> found =
        Stream.concat(
                Stream.ofNullable(System.getProperty(names[0])).map(File::new),
                Stream.of(names)
                    .flatMap(name -> directories.stream().map(each -> new File(each, name))))
            .filter(File::canExecute)
            .findFirst();
    if (found.isEmpty()) {
      String problem = "no " + names[0] + " on the PATH, or in -D" + names[0];
      assertThat(System.getenv("CI"))
          .as("CI needs it, but there is " + problem)
          .isNotEqualTo("true");
      System.err.println("Skipping a test: " + problem);
      assumeTrue(false, problem);
    }
    return found.orElseThrow();
  }

  /** Starts it with its home, and its output, in the directory. */
  static Process start(Path directory, File program, String... args) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(Stream.concat(Stream.of(program.getPath()), Stream.of(args)).toList())
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(directory.resolve("output.log").toFile());
    builder.environment().keySet().removeIf(name -> name.matches("(?i)XDG_.*|.*_proxy"));
    builder.environment().put("HOME", directory.toString());
    return builder.start();
  }

  static void stop(Process process) {
    List<ProcessHandle> family =
        Stream.concat(process.descendants(), Stream.of(process.toHandle())).toList();
    family.forEach(ProcessHandle::destroyForcibly);
    process.onExit().join();
  }
}
