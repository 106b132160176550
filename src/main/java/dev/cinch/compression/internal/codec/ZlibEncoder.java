package dev.cinch.compression.internal.codec;

import java.util.zip.Deflater;

/** A deflate stream from the JDK: bare for gzip to frame, or else in the zlib format. */
final class ZlibEncoder implements Encoder {
  // The JDK pins the arrays, and so holds up the garbage collector, for the length of a call.
  private static final int MAX_INPUT = 32 * 1024;
  private static final int ROOM = 2048;

  private final Deflater deflater;
  private final ByteSink out;

  ZlibEncoder(DeflateCodec codec, ByteSink out) {
    this.deflater = new Deflater(codec.level(), codec.gzip());
    this.out = out;
    if (codec.strategy() != Deflater.DEFAULT_STRATEGY) {
      // The next call only applies the strategy, and would swallow a flush.
      deflater.setStrategy(codec.strategy());
      deflate(Deflater.NO_FLUSH);
    }
  }

  @Override
  public void write(Bytes input) {
    for (int at = 0; at < input.length(); at += MAX_INPUT) {
      Bytes piece = input.slice(at, MAX_INPUT);
      deflater.setInput(piece.array(), piece.offset(), piece.length());
      while (!deflater.needsInput()) {
        deflate(Deflater.NO_FLUSH);
      }
    }
    // An idle stream should not keep its last input alive.
    deflater.setInput(Bytes.EMPTY.array());
  }

  @Override
  public void flush() {
    boolean more = true;
    while (more) {
      more = deflate(Deflater.SYNC_FLUSH);
    }
  }

  @Override
  public void finish() {
    deflater.finish();
    while (!deflater.finished()) {
      deflate(Deflater.NO_FLUSH);
    }
  }

  @Override
  public void close() {
    deflater.end();
  }

  /** Returns whether the output filled the room it had, so that there may be more. */
  private boolean deflate(int mode) {
    byte[] array = out.reserve(ROOM);
    out.advance(deflater.deflate(array, out.size(), array.length - out.size(), mode));
    return out.size() == array.length;
  }
}
