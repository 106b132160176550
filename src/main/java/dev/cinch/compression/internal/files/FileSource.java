package dev.cinch.compression.internal.files;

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
import org.jspecify.annotations.Nullable;

/**
 * The part of an open file that {@code sendFile} was asked for.
 *
 * @param name null, as is the version, for a file that the application opened and will close
 * @param version the file just before it was opened
 */
public record FileSource(
    @Nullable String name,
    @Nullable FileVersion version,
    FileChannel channel,
    long offset,
    long length)
    implements AutoCloseable {
  /**
   * Returns null if the file cannot be sent. Like Vert.x, this opens the file during the call: a
   * missing one fails while the response can still be used, and one replaced just after is sent
   * whole.
   */
  public static @Nullable FileSource open(Vertx vertx, Object file, long offset, long length) {
    try {
      if (file instanceof String name) {
        FileVersion version = FileVersion.of(VertxBridge.INSTANCE.resolve(vertx, name).toPath());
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
      if (channel.read(bytes, offset + position + bytes.position()) < 0) {
        throw new EOFException("The file shrank while it was being sent");
      }
    }
    return Bytes.of(bytes.array());
  }

  @Override
  public void close() {
    try {
      if (name != null) {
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
