package dev.cinch.compression.internal.codec;

import dev.cinch.compression.internal.codec.Bindings.WholeDeflate.Format;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * One bare deflate stream from two encoders. libdeflate cannot stream, so it gets each large write
 * as a piece of its own, which refers to nothing before it. Smaller writes would miss that history
 * too much, and go to zlib.
 */
final class SplicingEncoder implements Encoder {
  /**
   * A piece of this size is 0.3% longer than zlib's stream on JavaScript, and 6% on repetitive
   * JSON.
   */
  static final int PIECE = 512 * 1024;

  private static final int WINDOW = 1 << DeflateCodec.DEFAULT_WINDOW_BITS;
  // A last block with the fixed codes, and nothing in it but its end.
  private static final Bytes EMPTY_LAST_BLOCK = Bytes.of(new byte[] {3, 0});

  private final DeflateCodec codec;
  private final ByteSink out;
  private @Nullable ZlibEncoder zlib;
  private Bytes history = Bytes.EMPTY;

  SplicingEncoder(DeflateCodec codec, ByteSink out) {
    this.codec = codec;
    this.out = out;
  }

  @Override
  public void write(Bytes input) throws IOException {
    for (int at = 0; at < input.length(); at += PIECE) {
      writePiece(input.slice(at, PIECE));
    }
  }

  @Override
  public void flush() {
    if (zlib != null) {
      zlib.flush();
    }
  }

  @Override
  public void finish() {
    if (zlib != null) {
      zlib.finish();
    } else {
      out.write(EMPTY_LAST_BLOCK);
    }
  }

  @Override
  public void close() {
    releaseZlib();
  }

  private void writePiece(Bytes input) throws IOException {
    Bytes piece =
        input.length() < PIECE ? null : Bindings.libdeflate().encode(codec, Format.BARE, input);
    if (piece != null) {
      flush();
      releaseZlib();
      DeflateBlocks.appendOpenEnded(piece, out);
      history = input.slice(input.length() - WINDOW, WINDOW).copy();
      return;
    }
    if (zlib == null) {
      zlib = new ZlibEncoder(codec, history, out);
      history = Bytes.EMPTY;
    }
    zlib.write(input);
  }

  private void releaseZlib() {
    ZlibEncoder used = zlib;
    zlib = null;
    if (used != null) {
      used.close();
    }
  }
}
