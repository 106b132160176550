package dev.cinch.compression.internal.codec;

import java.io.IOException;
import java.util.HexFormat;
import java.util.zip.CRC32;

/** The header and trailer of RFC 1952 around a bare deflate stream. */
final class GzipFrame implements Encoder {
  // Magic, method, no flags, no time, no extra flags, an unknown system.
  private static final Bytes HEADER = Bytes.of(HexFormat.of().parseHex("1f8b08000000000000ff"));

  private final Encoder deflate;
  private final ByteSink out;
  private final CRC32 checksum = new CRC32();
  // It may overflow: the format stores the length modulo 2^32.
  private int length;

  GzipFrame(Encoder deflate, ByteSink out) {
    this.deflate = deflate;
    this.out = out;
    out.write(HEADER);
  }

  @Override
  public void write(Bytes input) throws IOException {
    checksum.update(input.array(), input.offset(), input.length());
    length += input.length();
    deflate.write(input);
  }

  @Override
  public void flush() throws IOException {
    deflate.flush();
  }

  @Override
  public void finish() throws IOException {
    deflate.finish();
    out.writeIntLittleEndian((int) checksum.getValue());
    out.writeIntLittleEndian(length);
  }

  @Override
  public void close() {
    deflate.close();
  }
}
