package dev.cinch.compression.internal.codec;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.zip.Deflater;

/** A bare deflate stream from the JDK, on a context that is reused. */
final class ZlibEncoder implements Encoder {
  // The JDK pins the arrays, and so holds up the garbage collector, for the length of a call.
  private static final int MAX_INPUT = 32 * 1024;
  private static final int ROOM = 2048;
  private static final Map<Integer, ContextPool<Deflater>> POOLS =
      ContextPool.byLevel(
          0,
          9,
          level -> DeflateCodec.FASTEST.streamMemory(Codec.Use.BULK, Long.MAX_VALUE),
          level -> new Deflater(level, true),
          Deflater::end);

  private final DeflateCodec codec;
  private final ContextPool<Deflater> pool;
  private final Deflater deflater;
  private final ByteSink out;

  /**
   * @param history the plain bytes that come just before this stream's, for it to refer to
   */
  ZlibEncoder(DeflateCodec codec, Bytes history, ByteSink out) {
    this.codec = codec;
    this.pool =
        requireNonNull(POOLS.get(Math.min(codec.effectiveLevel(), Deflater.BEST_COMPRESSION)));
    this.deflater = pool.take();
    this.out = out;
    if (history.length() > 0) {
      deflater.setDictionary(history.array(), history.offset(), history.length());
    }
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
    if (codec.strategy() == Deflater.DEFAULT_STRATEGY) {
      deflater.reset();
      pool.giveBack(deflater);
    } else {
      deflater.end();
    }
  }

  /** Returns whether the output filled the room it had, so that there may be more. */
  private boolean deflate(int mode) {
    byte[] array = out.reserve(ROOM);
    out.advance(deflater.deflate(array, out.size(), array.length - out.size(), mode));
    return out.size() == array.length;
  }
}
