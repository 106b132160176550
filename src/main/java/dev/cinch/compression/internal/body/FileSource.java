package dev.cinch.compression.internal.files;

import static java.util.Objects.requireNonNull;

import dev.cinch.compression.internal.cache.FileVersion;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Vertx;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.InvalidPathException;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The part of a file that {@code sendFile} was asked for. */
public final class FileSource implements AutoCloseable {
  private final @Nullable String name;
  private final @Nullable FileVersion version;
  private final long offset;
  private final long length;
  private volatile @Nullable FileChannel channel;

  private FileSource(
      @Nullable String name,
      @Nullable FileVersion version,
      @Nullable FileChannel channel,
      long offset,
      long length) {
    this.name = name;
    this.version = version;
    this.channel = channel;
    this.offset = offset;
    this.length = length;
  }

  /**
   * Returns null if the file cannot be sent. Like Vert.x, this opens the file during the call: a
   * missing one fails while the response can still be used, and one replaced just after is sent
   * whole.
   *
   * @param isCached tells which files we have read before; those are opened only if the cache fails
   *     us
   */
  public static @Nullable FileSource open(
      Vertx vertx, Object file, long offset, long length, Predicate<FileVersion> isCached) {
    try {
      if (file instanceof String name) {
        FileVersion version = FileVersion.of(VertxBridge.INSTANCE.resolve(vertx, name).toPath());
        if (offset == 0 && length >= version.size() && isCached.test(version)) {
          return new FileSource(name, version, null, 0, version.size());
        }
        return version.isRegularFile()
            ? part(name, version, FileChannel.open(version.path()), offset, length)
            : null;
      }
      return part(
          null,
          null,
          file instanceof RandomAccessFile open ? open.getChannel() : (FileChannel) file,
          offset,
          length);
    } catch (IOException | InvalidPathException e) {
      return null;
    }
  }

  /** Null, as is the version, for a file that the application opened and will close. */
  public @Nullable String name() {
    return name;
  }

  /** The file just before it was opened. */
  public @Nullable FileVersion version() {
    return version;
  }

  public FileChannel channel() {
    return requireNonNull(channel);
  }

  public long offset() {
    return offset;
  }

  public long length() {
    return length;
  }

  /**
   * Opens a file that the cache did not serve after all; returns false if it is no longer the same.
   */
  public boolean ensureOpen() {
    if (channel != null) {
      return true;
    }
    try {
      channel = FileChannel.open(requireNonNull(version).path());
      return isUnchanged();
    } catch (IOException e) {
      return false;
    }
  }

  /** Returns the same open file, from its start to its end. */
  public FileSource widenedTo(long size) {
    return new FileSource(name, version, channel, 0, size);
  }

  /** Tells whether Vert.x, if it were given the file now, would send the same bytes. */
  public boolean isUnchanged() {
    return version == null || version.isCurrent();
  }

  /** Returns the version if the part is the whole of a named file. */
  public @Nullable FileVersion whole() {
    return version != null && offset == 0 && length == version.size() ? version : null;
  }

  /** Blocks. Reads at most {@code count} bytes, from a position within the part. */
  public Bytes read(long position, int count) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate((int) Math.min(count, length - position));
    while (bytes.position() < bytes.capacity()) {
      // The JDK reads through a native buffer of the same size, and keeps it for the thread's life.
      bytes.limit(Math.min(bytes.capacity(), bytes.position() + 128 * 1024));
      if (channel().read(bytes, offset + position + bytes.position()) < 0) {
        throw new EOFException("The file shrank while it was being sent");
      }
    }
    return Bytes.of(bytes.array());
  }

  @Override
  public void close() {
    try {
      if (name != null && channel != null) {
        channel.close();
      }
    } catch (IOException e) {
      System.getLogger("dev.cinch.compression")
          .log(Level.WARNING, "Could not close a file that was sent", e);
    }
  }

  private static @Nullable FileSource part(
      @Nullable String name,
      @Nullable FileVersion version,
      FileChannel channel,
      long offset,
      long length)
      throws IOException {
    FileSource part = null;
    try {
      long size = channel.size();
      if (offset >= 0 && length >= 0 && offset <= size) {
        part = new FileSource(name, version, channel, offset, Math.min(length, size - offset));
      }
      return part;
    } finally {
      if (part == null && name != null) {
        channel.close();
      }
    }
  }
}
