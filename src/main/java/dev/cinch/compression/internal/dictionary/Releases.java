package dev.cinch.compression.internal.dictionary;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cinch.compression.internal.cache.FileVersion;
import dev.cinch.compression.internal.codec.Dictionary;
import dev.cinch.compression.internal.resources.Limits;
import dev.cinch.compression.internal.resources.Workers;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Digests;
import dev.cinch.internal.Syntax;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A directory of current and earlier releases, from which deltas are made. For any thread. */
public final class Releases {
  private static final Logger LOG = System.getLogger("dev.cinch.compression");
  private static final long MAX_LOADED_BYTES = Limits.atMost(64 << 20, 8);
  private static final int PIECE = 32 * 1024;
  private static final LoadRate RATE = new LoadRate(MAX_LOADED_BYTES);
  // A hash that we lack may be of a new release; clients must not make us search all the time.
  private static final long RESCAN_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final UrlPattern pattern;
  private final Path directory;
  private final AsyncCache<String, Dictionary> loaded =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(MAX_LOADED_BYTES)
          .weigher((String hash, Dictionary dictionary) -> dictionary.bytes().length())
          .buildAsync();
  private volatile Map<FileVersion, String> hashes = Map.of();
  private volatile Map<String, Path> paths = Map.of();
  private @Nullable CompletableFuture<?> scan;
  private long scannedAt;

  public Releases(UrlPattern pattern, Path directory) {
    if (!Files.isDirectory(directory)) {
      throw Checks.invalid(
          "deltas directory", directory.toAbsolutePath(), "a directory that exists");
    }
    this.pattern = pattern;
    this.directory = directory;
  }

  UrlPattern pattern() {
    return pattern;
  }

  /** Indexes the directory on a worker, unless that is under way or was done a moment ago. */
  @SuppressWarnings("FutureReturnValueIgnored") // A scan logs its own faults.
  public void refresh() {
    index();
  }

  private synchronized CompletableFuture<?> index() {
    if (scan == null
        || scan.isCompletedExceptionally()
        || (scan.isDone() && System.nanoTime() - scannedAt > RESCAN_NANOS)) {
      scannedAt = System.nanoTime();
      scan = Workers.supply(this::scan);
    }
    return scan;
  }

  /** Completes with null if there is no such file, or it cannot be used. */
  CompletableFuture<@Nullable Dictionary> find(String hash) {
    CompletableFuture<Dictionary> known = loaded.getIfPresent(hash);
    if (known != null) {
      return known;
    }
    return paths.containsKey(hash)
        ? load(hash)
        : index().thenCompose(indexed -> load(hash)).exceptionally(busy -> null);
  }

  private CompletableFuture<@Nullable Dictionary> load(String hash) {
    Path path = paths.get(hash);
    return path == null
        ? CompletableFuture.completedFuture(null)
        : loaded.get(
            hash,
            (key, executor) ->
                Workers.supply(() -> read(path, hash)).exceptionally(unreadable -> null));
  }

  /** The file may have changed since it was indexed, and only its hash can tell. */
  private @Nullable Dictionary read(Path path, String hash) throws IOException {
    Dictionary dictionary = null;
    try (InputStream in = Files.newInputStream(path)) {
      int length = (int) Math.min(Files.size(path), Dictionary.MAX_LENGTH);
      if (!RATE.admits(length)) {
        return null;
      }
      byte[] bytes = new byte[length];
      // In pieces, since the JDK reads through direct memory of the same size.
      for (int at = 0; at < length; at += PIECE) {
        in.readNBytes(bytes, at, Math.min(PIECE, length - at));
      }
      dictionary = new Dictionary(bytes, true);
      return dictionary.hash().equals(hash) ? dictionary : null;
    } finally {
      if (dictionary == null || !dictionary.hash().equals(hash)) {
        refresh();
      }
    }
  }

  private Map<String, Path> scan() {
    Map<FileVersion, String> settled = new HashMap<>();
    Map<String, Path> found = new HashMap<>();
    try {
      Files.walkFileTree(
          directory,
          Set.of(FileVisitOption.FOLLOW_LINKS),
          Integer.MAX_VALUE,
          new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult visitFile(Path path, BasicFileAttributes attributes) {
              if (attributes.isRegularFile()) {
                add(path, settled, found);
              }
              return FileVisitResult.CONTINUE;
            }

            // A loop of links, or a directory that we may not read, must not hide the files after
            // it.
            @Override
            public FileVisitResult visitFileFailed(Path path, IOException cause) {
              return FileVisitResult.CONTINUE;
            }
          });
    } catch (IOException e) {
      LOG.log(
          Level.WARNING, Syntax.printable("Could not list all of " + directory + " for deltas"), e);
    }
    hashes = settled;
    paths = found;
    return found;
  }

  private void add(Path path, Map<FileVersion, String> settled, Map<String, Path> found) {
    try {
      FileVersion version = FileVersion.of(path);
      if (version.size() >= Dictionary.MIN_LENGTH && version.size() <= Dictionary.MAX_LENGTH) {
        boolean stable = version.isSettled();
        String hash = hashes.containsKey(version) ? hashes.get(version) : hashOf(path);
        found.put(hash, path);
        if (stable) {
          settled.put(version, hash);
        }
      }
    } catch (IOException e) {
      LOG.log(Level.DEBUG, Syntax.printable("Could not read " + path + " for deltas"), e);
    }
  }

  private static String hashOf(Path path) throws IOException {
    MessageDigest digest = Digests.sha256();
    try (InputStream in = new DigestInputStream(Files.newInputStream(path), digest)) {
      in.transferTo(OutputStream.nullOutputStream());
    }
    return HexFormat.of().formatHex(digest.digest());
  }
}
