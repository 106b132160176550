package dev.cinch.fuzz;

import dev.cinch.testing.Forked;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** Runs Jazzer on each parser in turn. An input that breaks one is left in {@code target/fuzz}. */
public final class Fuzz {
  private Fuzz() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    int seconds = Integer.getInteger("fuzz.seconds", 120);
    for (Parsers parser : Parsers.values()) {
      if (parser.name().matches(System.getProperty("fuzz.only", ".*"))) {
        Path corpus = Files.createDirectories(Path.of("target", "fuzz", parser.name()));
        Files.write(corpus.resolve("valid"), parser.validBytes());
        Path quiet = Files.writeString(corpus.resolveSibling("logging.properties"), "handlers=");
        Forked.watch(
            List.of(
                Forked.java(),
                "-cp",
                Forked.classPath(),
                "-Dparser=" + parser,
                "-Djava.util.logging.config.file=" + quiet,
                "com.code_intelligence.jazzer.Jazzer",
                "--target_class=" + Parsers.class.getName(),
                "--instrumentation_includes=dev.cinch.**:org.greenbytes.**:com.fasterxml.**",
                "--custom_hook_includes=dev.cinch.**",
                "--reproducer_path=" + corpus.getParent(),
                "-artifact_prefix=" + corpus + "-",
                "-max_total_time=" + seconds,
                "-timeout=10",
                corpus.toString()),
            Duration.ofSeconds(seconds + 300));
      }
    }
  }
}
