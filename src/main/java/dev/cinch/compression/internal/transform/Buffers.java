package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.internal.vertx.VertxBridge;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vertx.core.buffer.Buffer;

/** Between Vert.x's buffers and the codecs' bytes, with as few copies as is safe. */
public final class Buffers {

  private Buffers() {}

  /**
   * Consumes a buffer as a socket would. Quarkus passes pooled ones and counts on their release, so
   * those are copied; the others are shared.
   */
  public static Bytes consume(Buffer buffer) {
    ByteBuf source = VertxBridge.INSTANCE.byteBuf(buffer);
    try {
      if (source.hasArray() && !source.alloc().isDirectBufferPooled()) {
        return new Bytes(
            source.array(), source.arrayOffset() + source.readerIndex(), source.readableBytes());
      }
      return Bytes.of(ByteBufUtil.getBytes(source));
    } finally {
      source.release();
    }
  }

  public static Buffer wrap(Bytes bytes) {
    return VertxBridge.INSTANCE.wrap(
        Unpooled.wrappedBuffer(bytes.array(), bytes.offset(), bytes.length()));
  }
}
