package dev.cinch.compression.internal.cache;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * A file as its metadata shows it. On Unix that includes the inode and its change time, so even an
 * edit that restores the size and the modification time shows.
 */
public record FileVersion(Path path, Map<String, Object> attributes) {
  // Timestamps are coarse, as much as 2 s on FAT: an edit within one tick would not show.
  private static final Duration SETTLING = Duration.ofSeconds(2);
  // Twice the coarsest tick of a clock with fractions, which is 16 ms on Windows.
  private static final Duration FINE_TICK = Duration.ofMillis(32);

  /** A range of one version of a file. */
  public record Part(FileVersion version, long offset, long length) {}

  public static FileVersion of(Path path) throws IOException {
    boolean unix = path.getFileSystem().supportedFileAttributeViews().contains("unix");
    return new FileVersion(
        path,
        Files.readAttributes(
            path,
            unix
                ? "unix:isRegularFile,size,lastModifiedTime,ctime,ino,dev"
                : "isRegularFile,size,lastModifiedTime,creationTime"));
  }

  public boolean isRegularFile() {
    return Boolean.TRUE.equals(attributes.get("isRegularFile"));
  }

  public long size() {
    return (Long) requireNonNull(attributes.get("size"));
  }

  public FileTime modified() {
    return (FileTime) requireNonNull(attributes.get("lastModifiedTime"));
  }

  /**
   * Tells whether any later change is sure to give another version. Ask before reading the file.
   */
  public boolean isSettled() {
    return isOlderThan(SETTLING);
  }

  /** As {@link #isSettled}, but it trusts the clock of a file system that keeps fractions. */
  public boolean isPastItsTick() {
    return isOlderThan(
        modified().to(TimeUnit.MICROSECONDS) % 1_000_000 == 0 ? SETTLING : FINE_TICK);
  }

  private boolean isOlderThan(Duration age) {
    FileTime limit = FileTime.from(Instant.now().minus(age));
    return attributes.values().stream()
        .noneMatch(value -> value instanceof FileTime time && time.compareTo(limit) > 0);
  }

  /** Blocks. */
  public boolean isCurrent() {
    try {
      return equals(of(path));
    } catch (IOException e) {
      return false;
    }
  }
}
