package dev.cinch.compression.internal.codec;

import java.io.IOException;
import java.util.HexFormat;
import java.util.zip.Adler32;
import java.util.zip.CRC32;
import java.util.zip.Checksum;

/** The header and trailer of gzip (RFC 1952) or zlib (RFC 1950) around a bare deflate stream. */
final class DeflateFrame extends Encoder.Forwarding {
  // Magic, method, no flags, no time, no extra flags, an unknown system.
  private static final Bytes GZIP_HEADER =
      Bytes.of(HexFormat.of().parseHex("1f8b08000000000000ff"));
  // The method and a window of 32 KiB; then a hint at the level, and the bits that check both.
  private static final int ZLIB_METHOD = 0x78;
  private static final int[] ZLIB_FLAGS = {0x01, 0x01, 0x5e, 0x5e, 0x5e, 0x5e, 0x9c, 0xda};

  private final ByteSink out;
  private final boolean gzip;
  private final Checksum checksum;
  // It may overflow: gzip stores the length modulo 2^32.
  private int length;

  private DeflateFrame(Encoder bare, ByteSink out, boolean gzip) {
    super(bare);
    this.out = out;
    this.gzip = gzip;
    this.checksum = gzip ? new CRC32() : new Adler32();
  }

  static Encoder gzip(Encoder bare, ByteSink out) {
    out.write(GZIP_HEADER);
    return new DeflateFrame(bare, out, true);
  }

  static Encoder zlib(Encoder bare, ByteSink out, int level) {
    out.write(ZLIB_METHOD);
    out.write(ZLIB_FLAGS[Math.min(level, ZLIB_FLAGS.length - 1)]);
    return new DeflateFrame(bare, out, false);
  }

  @Override
  public void write(Bytes input) throws IOException {
    checksum.update(input.array(), input.offset(), input.length());
    length += input.length();
    super.write(input);
  }

  @Override
  public void finish() throws IOException {
    super.finish();
    int sum = (int) checksum.getValue();
    if (gzip) {
      out.writeIntLittleEndian(sum);
      out.writeIntLittleEndian(length);
    } else {
      out.writeIntLittleEndian(Integer.reverseBytes(sum));
    }
  }
}
