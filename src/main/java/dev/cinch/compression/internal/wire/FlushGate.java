package dev.cinch.compression.internal.wire;

import dev.cinch.internal.vertx.Channels;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.vertx.core.http.HttpConnection;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Puts off the flush of an HTTP/2 connection until a write of ours has let go of its lock. On the
 * event loop Vert.x flushes under that lock, and a flush runs the listeners and drain callbacks of
 * every stream. An application that writes from workers alone never has them run that way.
 */
final class FlushGate extends ChannelOutboundHandlerAdapter {
  private int writes;
  private boolean owesAFlush;

  private FlushGate() {}

  /** For the event loop. */
  static <T> T around(HttpConnection connection, Supplier<T> write) {
    ChannelHandlerContext place = placeIn(connection);
    if (place == null) {
      return write.get();
    }
    FlushGate gate = (FlushGate) place.handler();
    gate.writes++;
    try {
      return write.get();
    } finally {
      gate.writes--;
      if (Thread.holdsLock(connection)) {
        place.executor().execute(() -> gate.flushIfOwed(place));
      } else {
        gate.flushIfOwed(place);
      }
    }
  }

  @Override
  public void flush(ChannelHandlerContext ctx) {
    owesAFlush = true;
    flushIfOwed(ctx);
  }

  private void flushIfOwed(ChannelHandlerContext ctx) {
    if (owesAFlush && writes == 0) {
      owesAFlush = false;
      ctx.flush();
    }
  }

  private static @Nullable ChannelHandlerContext placeIn(HttpConnection connection) {
    ChannelHandlerContext vertx = Channels.vertxHandler(connection);
    if (vertx == null) {
      return null;
    }
    ChannelHandlerContext place = vertx.pipeline().context(FlushGate.class);
    ChannelHandlerContext codec =
        place == null ? vertx.pipeline().context(Http2ConnectionHandler.class) : null;
    return codec == null
        ? place
        : vertx.pipeline().addBefore(codec.name(), null, new FlushGate()).context(FlushGate.class);
  }
}
