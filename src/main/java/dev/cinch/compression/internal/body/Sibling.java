package dev.cinch.compression.internal.body;

import static java.util.Objects.requireNonNull;

import dev.cinch.compression.internal.cache.FileVersion;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A file that was compressed beforehand, such as {@code app.js.br} beside {@code app.js}. */
record Sibling(Codec codec, FileSource source) {
  private record Candidate(Codec codec, FileVersion file) {}

  private static final Map<String, String> EXTENSIONS =
      Map.of("br", ".br", "zstd", ".zst", "gzip", ".gz");

  /**
   * Blocks. Opens the smallest one in these codings that a browser can read, and that is neither
   * older than the original nor as long.
   */
  static Optional<Sibling> open(Vertx vertx, FileSource source, List<Codec> codecs) {
    String name = requireNonNull(source.name());
    FileVersion original = requireNonNull(source.part()).version();
    List<Candidate> found = new ArrayList<>();
    for (Codec codec : codecs) {
      String extension = EXTENSIONS.get(codec.name());
      if (extension != null) {
        // Resolving unpacks a sibling from the class path, to the place beside its original.
        VertxBridge.INSTANCE.resolve(vertx, name + extension);
        version(Path.of(original.path() + extension))
            .filter(
                file ->
                    file.isRegularFile()
                        && file.size() > 0
                        && file.size() < original.size()
                        && !isOlder(modified(name + extension, file), modified(name, original)))
            .filter(file -> SiblingFormats.isReadable(codec.name(), file, original.size()))
            .ifPresent(file -> found.add(new Candidate(codec, file)));
      }
    }
    return found.stream()
        .min(Comparator.comparingLong(candidate -> candidate.file().size()))
        .flatMap(smallest -> open(vertx, smallest, source.isPiped()));
  }

  /** Gives nothing if the file is no longer the one that was found. */
  private static Optional<Sibling> open(Vertx vertx, Candidate candidate, boolean isPiped) {
    String name = candidate.file().path().toAbsolutePath().toString();
    FileSource source = new FileSource(name, 0, Long.MAX_VALUE, isPiped);
    if (source.open(vertx, cached -> false) && candidate.file().isCurrent()) {
      return Optional.of(new Sibling(candidate.codec(), source));
    }
    source.close();
    return Optional.empty();
  }

  /** Some tools, brotli among them, copy the original's time without its fraction of a second. */
  private static boolean isOlder(Instant sibling, Instant original) {
    return sibling.isBefore(
        sibling.equals(sibling.truncatedTo(ChronoUnit.SECONDS))
            ? original.truncatedTo(ChronoUnit.SECONDS)
            : original);
  }

  /** A resource's own time: that of its unpacked copy only says when it was first asked for. */
  private static Instant modified(String name, FileVersion file) {
    URL resource =
        Files.exists(Path.of(name))
            ? null
            : Thread.currentThread().getContextClassLoader().getResource(name);
    try {
      if (resource == null) {
        return file.modified().toInstant();
      }
      return resource.openConnection() instanceof JarURLConnection jar
          ? Instant.ofEpochMilli(jar.getJarEntry().getTime())
          : Files.getLastModifiedTime(Path.of(resource.toURI())).toInstant();
    } catch (IOException | URISyntaxException e) {
      throw new IllegalStateException("No time for " + name, e);
    }
  }

  private static Optional<FileVersion> version(Path path) {
    try {
      return Files.isReadable(path) ? Optional.of(FileVersion.of(path)) : Optional.empty();
    } catch (IOException e) {
      return Optional.empty();
    }
  }
}
