package dev.cinch.compression.internal.body;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cinch.compression.internal.cache.FileVersion;
import dev.cinch.compression.internal.codec.ZstdCodec;
import dev.cinch.internal.Syntax;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.System.Logger.Level;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** Finds the siblings that their tools call valid, and browsers refuse or cut short. */
final class SiblingFormats {
  private static final int ZSTD_MAGIC = 0xFD2FB528;
  private static final int ZSTD_SKIPPABLE_MAGIC = 0x184D2A50;
  private static final int ZSTD_MAX_HEADER = 18;
  private static final short GZIP_MAGIC = (short) 0x8B1F;
  private static final int GZIP_TRAILER = 8;
  // The one pattern of window bits that RFC 7932 leaves invalid.
  private static final int BROTLI_LARGE_WINDOW = 0x11;

  private static final Cache<FileVersion, Boolean> VERDICTS =
      Caffeine.newBuilder().executor(Runnable::run).maximumSize(10_000).build();

  private SiblingFormats() {}

  /** Blocks, the first time that it sees a version of the file. It warns then, too. */
  static boolean isReadable(String coding, FileVersion sibling, long plainLength) {
    return Boolean.TRUE.equals(
        VERDICTS.get(
            sibling,
            first -> {
              String fault = fault(coding, sibling.path(), plainLength);
              if (fault != null) {
                System.getLogger("dev.cinch.compression")
                    .log(
                        Level.WARNING,
                        Syntax.printable("Not sending " + sibling.path() + ": " + fault));
              }
              return fault == null;
            }));
  }

  private static @Nullable String fault(String coding, Path path, long plainLength) {
    try (FileChannel file = FileChannel.open(path)) {
      return switch (coding) {
        case "zstd" -> zstdFault(file, plainLength);
        case "gzip" -> gzipFault(file, plainLength);
        default ->
            (read(file, 0, 1).get() & 0x7F) == BROTLI_LARGE_WINDOW
                ? "browsers refuse its window; make it without --large_window"
                : null;
      };
    } catch (IOException | BufferUnderflowException | IndexOutOfBoundsException e) {
      return "it is not a whole " + coding + " file (" + e + ")";
    }
  }

  /** RFC 8878, section 3.1.1.1. */
  private static @Nullable String zstdFault(FileChannel file, long plainLength) throws IOException {
    long position = 0;
    ByteBuffer header = read(file, position, ZSTD_MAX_HEADER);
    while ((header.getInt(0) & ~0xF) == ZSTD_SKIPPABLE_MAGIC) {
      position += 8 + Integer.toUnsignedLong(header.getInt(4));
      header = read(file, position, ZSTD_MAX_HEADER);
    }
    if (header.getInt() != ZSTD_MAGIC) {
      return "it is not a zstd file";
    }
    int descriptor = header.get();
    boolean singleSegment = (descriptor & 0x20) != 0;
    int window = header.get() & 0xFF;
    long base = 1L << (10 + (window >> 3));
    long size = singleSegment ? plainLength : base + base / 8 * (window & 7);
    if (size > 1 << ZstdCodec.MAX_WINDOW_BITS) {
      return "browsers refuse a window over 8 MiB (RFC 9659); make it with zstd -19 or lower, and without --long";
    }
    return (descriptor & 3) != 0 ? "it needs a dictionary; make it without one" : null;
  }

  private static @Nullable String gzipFault(FileChannel file, long plainLength) throws IOException {
    if (read(file, 0, 2).getShort() != GZIP_MAGIC) {
      return "it is not a gzip file";
    }
    int lastMember = read(file, Math.max(0, file.size() - GZIP_TRAILER), GZIP_TRAILER).getInt(4);
    if (lastMember == (int) plainLength) {
      return null;
    }
    // It may just be a minified copy.
    try (InputStream all = new GZIPInputStream(java.nio.channels.Channels.newInputStream(file))) {
      return lastMember == (int) all.transferTo(OutputStream.nullOutputStream())
          ? null
          : "Chromium reads only the first of its members; make it with one run of gzip";
    }
  }

  private static ByteBuffer read(FileChannel file, long position, int count) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(count).order(ByteOrder.LITTLE_ENDIAN);
    file.read(bytes, position);
    return bytes.flip();
  }
}
