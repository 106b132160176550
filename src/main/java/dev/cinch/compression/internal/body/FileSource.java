package dev.cinch.compression.internal.body;

import static java.util.Objects.requireNonNull;

import dev.cinch.compression.internal.cache.FileVersion;
import dev.cinch.compression.internal.cache.FileVersion.Part;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.wire.RealResponse;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.InvalidPathException;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The part of a file that {@code sendFile} was asked for. */
public final class FileSource implements AutoCloseable {
  // The JDK reads through direct memory of the same size, and keeps it for the thread's life.
  private static final int MAX_READ = 32 * 1024;

  private final Object file;
  private final boolean isPiped;
  private @Nullable FileVersion version;
  private long offset;
  private long maxLength;
  private long length;
  private volatile @Nullable FileChannel channel;

  /**
   * @param file a name, a {@link FileChannel} or a {@link RandomAccessFile}
   * @param isPiped whether Vert.x would pipe it into a response that ends only with the pipe
   */
  public FileSource(Object file, long offset, long length, boolean isPiped) {
    this.file = file;
    this.offset = offset;
    this.maxLength = length;
    this.length = length;
    this.isPiped = isPiped;
  }

  /**
   * Returns false if the file cannot be sent. Like Vert.x, this opens the file during the call: a
   * missing one fails while the response can still be used, and one replaced just after is sent
   * whole.
   *
   * @param isCached tells which files we have read before; those are opened only if the cache fails
   *     us
   */
  public boolean open(Vertx vertx, Predicate<Part> isCached) {
    try {
      long size;
      if (file instanceof String name) {
        FileVersion found = FileVersion.of(VertxBridge.INSTANCE.resolve(vertx, name).toPath());
        version = found;
        if (!found.isRegularFile()) {
          return false;
        }
        if (!isCached.test(new Part(found, offset, Math.min(length, found.size() - offset)))) {
          channel = FileChannel.open(found.path());
        }
        size = channel == null ? found.size() : channel.size();
      } else {
        channel = file instanceof RandomAccessFile open ? open.getChannel() : (FileChannel) file;
        size = channel.size();
      }
      if (offset >= 0 && length >= 0 && offset <= size) {
        length = Math.min(length, size - offset);
        return true;
      }
    } catch (IOException | InvalidPathException unreadable) {
      // Vert.x will report it in its own words.
    }
    close();
    return false;
  }

  /** Null, as is the part, for a file that the application opened and will close. */
  public @Nullable String name() {
    return file instanceof String name ? name : null;
  }

  /** The file as it was just before it was opened. */
  public @Nullable Part part() {
    return version == null ? null : new Part(version, offset, length);
  }

  public long length() {
    return length;
  }

  public boolean isPiped() {
    return isPiped;
  }

  /** Makes it the whole of the same open file, unless that cannot be had. */
  public boolean widen() {
    boolean isOpen = ensureOpen();
    if (isOpen) {
      offset = 0;
      length = requireNonNull(version).size();
      maxLength = length;
    }
    return isOpen;
  }

  /** Has Vert.x send it, which opens a named file anew, and may find it of another length. */
  public Future<Void> leaveTo(RealResponse real) {
    close();
    return sendThrough(real);
  }

  /** As {@link #leaveTo}, but it stays open in case Vert.x cannot find it. */
  Future<Void> sendThrough(RealResponse real) {
    return real.sendFile(file, offset, maxLength);
  }

  /** False for a file that the cache was expected to serve. */
  public boolean isOpen() {
    FileChannel opened = channel;
    return opened != null && opened.isOpen();
  }

  /** Tells whether Vert.x would now send the bytes that we have open. */
  public boolean isUnchanged() {
    return version == null || version.isCurrent();
  }

  @Override
  public void close() {
    try {
      if (file instanceof String && channel != null) {
        channel.close();
      }
    } catch (IOException e) {
      System.getLogger("dev.cinch.compression")
          .log(Level.WARNING, "Could not close a file that was sent", e);
    }
  }

  /** Opens a file that the cache did not serve after all; returns false if it has changed. */
  boolean ensureOpen() {
    if (channel != null) {
      return channel.isOpen();
    }
    try {
      channel = FileChannel.open(requireNonNull(version).path());
      if (!version.isCurrent()) {
        close();
      }
      return channel.isOpen();
    } catch (IOException e) {
      return false;
    }
  }

  /** Blocks. Returns true if the file's version is sure to stand for these bytes from now on. */
  boolean readAll(Bytes into) {
    boolean wasSettled = version != null && version.isSettled();
    read(0, into.array());
    return wasSettled && requireNonNull(version).isCurrent();
  }

  /** Blocks. Fills the array from a position within the part, as far as the part goes. */
  Bytes read(long position, byte[] into) {
    int count = (int) Math.min(into.length, length - position);
    try {
      for (int at = 0; at < count; ) {
        int read =
            requireNonNull(channel)
                .read(
                    ByteBuffer.wrap(into, at, Math.min(MAX_READ, count - at)),
                    offset + position + at);
        if (read < 0) {
          throw new EOFException("The file shrank while it was being sent");
        }
        at += read;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return new Bytes(into, 0, count);
  }
}
