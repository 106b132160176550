package dev.cinch.compression.internal.intercept;

import static java.util.Objects.requireNonNull;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import org.jspecify.annotations.Nullable;

/** The part of a file that {@code sendFile} was asked for, by name or through an open file. */
record FileSource(@Nullable Path path, @Nullable FileChannel borrowed, long offset, long length) {
  /**
   * Returns null if the file cannot be sent. Like Vert.x, this looks at the file on the caller's
   * thread, so that a missing one fails while the response can still be used.
   */
  static @Nullable FileSource find(Vertx vertx, Object file, long offset, long length) {
    try {
      Path path =
          file instanceof String name ? VertxBridge.INSTANCE.resolve(vertx, name).toPath() : null;
      FileChannel channel = null;
      long size;
      if (path != null) {
        BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
        size = attributes.isRegularFile() && Files.isReadable(path) ? attributes.size() : -1;
      } else {
        channel = file instanceof RandomAccessFile open ? open.getChannel() : (FileChannel) file;
        size = channel.size();
      }
      return offset < 0 || length < 0 || offset > size
          ? null
          : new FileSource(path, channel, offset, Math.min(length, size - offset));
    } catch (IOException | InvalidPathException e) {
      return null;
    }
  }

  /** Blocks. */
  FileChannel open() throws IOException {
    return borrowed != null ? borrowed : FileChannel.open(requireNonNull(path));
  }

  /** Closes what {@link #open()} opened; a file that the application opened is its own to close. */
  void close(FileChannel channel) throws IOException {
    if (borrowed == null) {
      channel.close();
    }
  }

  /** Blocks. Reads at most {@code count} bytes, from a position within the part. */
  Bytes read(FileChannel channel, long position, int count) throws IOException {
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

  /** Blocks. */
  Bytes readAll() throws IOException {
    FileChannel channel = open();
    try {
      return read(channel, 0, Math.toIntExact(length));
    } finally {
      close(channel);
    }
  }

  /** Gives the response the type that Vert.x would, from the file's name. */
  static void nameType(Object file, MultiMap headers) {
    String type = file instanceof String name ? VertxBridge.INSTANCE.mediaType(name) : null;
    if (type != null && !headers.contains(HttpHeaders.CONTENT_TYPE)) {
      headers.set(HttpHeaders.CONTENT_TYPE, type);
    }
  }

  /** Leaves the file to the real response, and so to the system's zero-copy path. */
  static Future<Void> sendPlain(HttpServerResponse real, Object file, long offset, long length) {
    if (file instanceof String name) {
      return real.sendFile(name, offset, length);
    }
    return file instanceof FileChannel channel
        ? real.sendFile(channel, offset, length)
        : real.sendFile((RandomAccessFile) file, offset, length);
  }
}
