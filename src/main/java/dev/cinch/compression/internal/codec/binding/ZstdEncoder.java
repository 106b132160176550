package dev.cinch.compression.internal.codec.binding;

import com.github.luben.zstd.EndDirective;
import com.github.luben.zstd.ZstdCompressCtx;
import com.github.luben.zstd.ZstdDictCompress;
import dev.cinch.compression.internal.codec.ByteSink;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.ContextPool;
import dev.cinch.compression.internal.codec.Encoder;
import dev.cinch.compression.internal.codec.Prepared;
import dev.cinch.compression.internal.codec.ZstdCodec;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/** One zstd frame, written piece by piece. It borrows its buffers only for the length of a call. */
final class ZstdEncoder implements Encoder {
  private static final int PIECE = 16 * 1024;
  // A window of 32 KiB, as gzip has, and tables to match: a sixteenth of level 3's memory.
  private static final int EVENTS_WINDOW_BITS = 15;
  private static final int EVENTS_TABLE_BITS = 13;

  private static final Map<Integer, ContextPool<ZstdCompressCtx>> POOLS =
      ContextPool.byLevel(
          -7,
          ZstdCodec.MAX_POOLED_LEVEL,
          ZstdCodec::contextMemory,
          level -> new ZstdCompressCtx(),
          ZstdCompressCtx::close);

  // As many as threads have ever encoded at once. Netty's pool would take 4 MiB for each of them.
  private static final Queue<ByteBuffer> BUFFERS = new ConcurrentLinkedQueue<>();

  private final ZstdCompressCtx context;
  private final @Nullable ContextPool<ZstdCompressCtx> pool;
  private final ByteSink out;

  private ZstdEncoder(
      ZstdCompressCtx context, @Nullable ContextPool<ZstdCompressCtx> pool, ByteSink out) {
    this.context = context;
    this.pool = pool;
    this.out = out;
  }

  static ZstdEncoder open(
      ZstdCodec codec, Codec.Use use, @Nullable Prepared dictionary, ByteSink out) {
    // A context keeps the size that it has grown to, so only streams of one size share them.
    boolean usual = use == Codec.Use.BULK && codec.windowBits() == 0 && dictionary == null;
    ContextPool<ZstdCompressCtx> pool = usual ? POOLS.get(codec.level()) : null;
    ZstdCompressCtx context =
        (pool == null ? new ZstdCompressCtx() : pool.take()).setLevel(codec.level());
    if (use == Codec.Use.EVENTS && codec.windowBits() == 0) {
      context
          .setWindowLog(EVENTS_WINDOW_BITS)
          .setHashLog(EVENTS_TABLE_BITS)
          .setChainLog(EVENTS_TABLE_BITS);
    } else {
      context.setWindowLog(codec.windowLog());
    }
    if (dictionary != null) {
      context.loadDict((ZstdDictCompress) dictionary.handle());
    }
    return new ZstdEncoder(context, pool, out);
  }

  /** Encodes a whole body with next to no direct memory. */
  static Bytes encode(ZstdCodec codec, Bytes body, @Nullable Prepared dictionary) {
    ByteSink out = new ByteSink();
    try (ZstdEncoder encoder = open(codec, Codec.Use.BULK, dictionary, out)) {
      // Knowing the length, zstd takes no larger a window than that.
      encoder.context.setPledgedSrcSize(body.length());
      encoder.write(body);
      encoder.finish();
    }
    return out.take();
  }

  @Override
  public void write(Bytes input) {
    for (int at = 0; at < input.length(); at += PIECE) {
      push(input.slice(at, PIECE), EndDirective.CONTINUE);
    }
  }

  @Override
  public void flush() {
    push(Bytes.EMPTY, EndDirective.FLUSH);
  }

  @Override
  public void finish() {
    push(Bytes.EMPTY, EndDirective.END);
  }

  @Override
  public void close() {
    if (pool == null) {
      context.close();
    } else {
      context.reset();
      pool.giveBack(context);
    }
  }

  private void push(Bytes input, EndDirective directive) {
    ByteBuffer memory =
        Objects.requireNonNullElseGet(BUFFERS.poll(), () -> ByteBuffer.allocateDirect(2 * PIECE));
    try {
      ByteBuffer source =
          memory.slice(0, input.length()).put(0, input.array(), input.offset(), input.length());
      ByteBuffer target = memory.slice(PIECE, PIECE);
      boolean done;
      do {
        boolean flushed = context.compressDirectByteBufferStream(target.clear(), source, directive);
        out.write(target.flip());
        done = directive == EndDirective.CONTINUE ? !source.hasRemaining() : flushed;
      } while (!done);
    } finally {
      BUFFERS.add(memory);
    }
  }
}
