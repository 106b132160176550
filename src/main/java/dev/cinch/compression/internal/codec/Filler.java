package dev.cinch.compression.internal.codec;

import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Bytes that a format's decoders pass over, of any length from {@link #MIN_LENGTH} on. */
public enum Filler {
  /** Empty deflate blocks, after the header of ten bytes. */
  GZIP,
  /** Empty deflate blocks, after the header of two bytes. */
  ZLIB,
  /** Empty metadata blocks, before the last byte of a stream that was flushed and then finished. */
  BROTLI,
  /** A skippable frame, at the end. */
  ZSTD;

  public static final int MIN_LENGTH = 10;

  // An empty stored block, after no, one or two empty blocks with fixed codes: 5, 6 and 7 bytes.
  // Steps of five alone would leave the true length readable, modulo five.
  private static final List<Bytes> DEFLATE_BLOCKS =
      Stream.of("000000ffff", "02000000ffff", "0208000000ffff")
          .map(hex -> Bytes.of(HexFormat.of().parseHex(hex)))
          .toList();
  private static final int BROTLI_EMPTY_METADATA = 0x06;
  private static final int ZSTD_SKIPPABLE_MAGIC = 0x184D2A50;

  /** Returns a whole encoded body, longer by so many bytes, in pieces that share its array. */
  public List<Bytes> pad(Bytes encoded, int length) {
    int at =
        switch (this) {
          case GZIP -> 10;
          case ZLIB -> 2;
          case BROTLI -> encoded.length() - 1;
          case ZSTD -> encoded.length();
        };
    ByteSink out = new ByteSink();
    write(out, length);
    return List.of(encoded.slice(0, at), out.take(), encoded.slice(at, encoded.length()));
  }

  /** Ends a stream, longer by so many bytes. */
  public void finish(Encoder encoder, ByteSink out, int length) throws IOException {
    if (this == ZSTD) {
      encoder.finish();
      write(out, length);
    } else {
      // A flush leaves the output between blocks, and on a byte's boundary.
      encoder.flush();
      write(out, length);
      encoder.finish();
    }
  }

  private void write(ByteSink out, int length) {
    switch (this) {
      case BROTLI -> IntStream.range(0, length).forEach(block -> out.write(BROTLI_EMPTY_METADATA));
      case ZSTD -> {
        out.writeIntLittleEndian(ZSTD_SKIPPABLE_MAGIC);
        out.writeIntLittleEndian(length - 8);
        out.write(Bytes.of(new byte[length - 8]));
      }
      case GZIP, ZLIB -> {
        int over = length % 5;
        for (int block = 0; block < length / 5; block++) {
          int extra = Math.min(2, over);
          out.write(DEFLATE_BLOCKS.get(extra));
          over -= extra;
        }
      }
    }
  }
}
