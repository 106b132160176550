package dev.cinch.internal.vertx;

import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpContentEncoder;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.vertx.core.http.HttpConnection;
import org.jspecify.annotations.Nullable;

/** The way to the Netty channel under a connection, which Vert.x's module keeps closed. */
public final class Channels {
  private static final PrivateField VERTX_HANDLER =
      new PrivateField("io.vertx.core.net.impl.ConnectionBase", "chctx");

  private Channels() {}

  public static boolean areOpen() {
    return VERTX_HANDLER.isOpen();
  }

  /** Returns the place of Vert.x's own handler in the pipeline, or null if it cannot be had. */
  public static @Nullable ChannelHandlerContext vertxHandler(HttpConnection connection) {
    return areOpen() && VERTX_HANDLER.belongsTo(connection)
        ? (ChannelHandlerContext) VERTX_HANDLER.get(connection)
        : null;
  }

  /** Tells whether the connection is known to be able to carry bytes still. */
  public static boolean isActive(HttpConnection connection) {
    ChannelHandlerContext vertx = vertxHandler(connection);
    return vertx != null && vertx.channel().isActive();
  }

  /** Returns false if the server's own compression is known to be off. */
  public static boolean mayCompress(HttpConnection connection) {
    ChannelHandlerContext vertx = vertxHandler(connection);
    if (vertx == null) {
      return true;
    }
    Http2ConnectionHandler http2 = vertx.pipeline().get(Http2ConnectionHandler.class);
    // Vert.x's own class for it has moved, and does not extend Netty's.
    return http2 != null
        ? http2.encoder().getClass().getSimpleName().contains("Compressor")
        : vertx.pipeline().get(HttpContentEncoder.class) != null;
  }
}
