package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.internal.vertx.VertxBridge;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vertx.core.buffer.Buffer;
import java.util.function.Function;

/** Between Vert.x's buffers and the codecs' bytes, with as few copies as is safe. */
public final class Buffers {

  private Buffers() {}

  /**
   * Consumes a buffer as a socket would. Quarkus passes pooled ones and counts on their release, so
   * those are copied; the others are shared.
   */
  public static Bytes consume(Buffer buffer) {
    return consume(buffer, Buffers::bytesOf);
  }

  /** Consumes a buffer as a socket would. A reader that keeps it has to retain it. */
  public static <T> T consume(Buffer buffer, Function<ByteBuf, T> reader) {
    ByteBuf source = VertxBridge.INSTANCE.byteBuf(buffer);
    try {
      return reader.apply(source);
    } finally {
      source.release();
    }
  }

  /** Tells whether {@link #consume(Buffer)} has to copy it. */
  public static boolean needsACopy(Buffer buffer) {
    return needsACopy(VertxBridge.INSTANCE.byteBuf(buffer));
  }

  public static ByteBuf view(Bytes bytes) {
    return Unpooled.wrappedBuffer(bytes.array(), bytes.offset(), bytes.length());
  }

  static boolean needsACopy(ByteBuf source) {
    return !source.hasArray() || source.alloc().isDirectBufferPooled();
  }

  static Bytes bytesOf(ByteBuf source) {
    return needsACopy(source)
        ? Bytes.of(ByteBufUtil.getBytes(source))
        : new Bytes(
            source.array(), source.arrayOffset() + source.readerIndex(), source.readableBytes());
  }

  public static Buffer wrap(Bytes bytes) {
    return VertxBridge.INSTANCE.wrap(view(bytes));
  }
}
