package dev.cinch.internal.vertx;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.handler.codec.http.HttpContentEncoder;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.netty.handler.stream.ChunkedWriteHandler;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerResponse;
import java.lang.System.Logger.Level;
import java.lang.reflect.Method;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The way to the Netty channel under a connection, which Vert.x's module keeps closed. */
public final class Channels {
  private static final PrivateField VERTX_HANDLER =
      new PrivateField("io.vertx.core.net.impl.ConnectionBase", "chctx");
  private static final PrivateField BY_FORCE =
      new PrivateField("io.vertx.core.net.impl.VertxConnection", "closeForcibly");
  private static final String HTTP = "io.vertx.core.http.impl.";
  // Vert.x 5.2 has renamed the class.
  private static final List<String> HTTP1_CONNECTIONS =
      List.of(HTTP + "Http1xServerConnection", HTTP + "http1.Http1ServerConnection");
  private static final List<PrivateField> ANSWERING =
      HTTP1_CONNECTIONS.stream().map(type -> new PrivateField(type, "responseInProgress")).toList();
  private static final List<PrivateField> READING =
      HTTP1_CONNECTIONS.stream().map(type -> new PrivateField(type, "requestInProgress")).toList();
  // Vert.x 4 links the requests that it has read ahead.
  private static final PrivateField NEXT = new PrivateField(HTTP + "Http1xServerRequest", "next");
  private static final Method STREAM_ID = findStreamId();
  private static final AtomicBoolean WARNED = new AtomicBoolean();

  private Channels() {}

  /** Says once what is lost where the channel cannot be had. */
  public static void warnIfClosed() {
    if (!VERTX_HANDLER.isOpen() && !WARNED.getAndSet(true)) {
      System.getLogger("dev.cinch.compression")
          .log(
              Level.WARNING,
              "A connection that is closed right after a write, or half-closed by its client, may"
                  + " lose bytes that are still being encoded. Start Java with"
                  + " --add-opens io.vertx.core/io.vertx.core.net.impl=dev.cinch to prevent that.");
    }
  }

  /** Returns the place of Vert.x's own handler in the pipeline, or null if it cannot be had. */
  public static @Nullable ChannelHandlerContext vertxHandler(HttpConnection connection) {
    return VERTX_HANDLER.isOpen() && VERTX_HANDLER.belongsTo(connection)
        ? (ChannelHandlerContext) VERTX_HANDLER.get(connection)
        : null;
  }

  /** Returns a response's HTTP/2 stream id, whose type differs between Vert.x versions. */
  public static long streamId(HttpServerResponse response) {
    try {
      return ((Number) STREAM_ID.invoke(response)).longValue();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Tells whether the server is stopping, and Vert.x will close without waiting for the client. */
  public static boolean isClosingByForce(HttpConnection connection) {
    return BY_FORCE.isOpen()
        && BY_FORCE.belongsTo(connection)
        && Boolean.TRUE.equals(BY_FORCE.get(connection));
  }

  /** Tells whether a pipelined request waits for the present response. For the event loop. */
  @SuppressWarnings("ReferenceEquality") // It is the very request that matters.
  public static boolean hasARequestWaiting(HttpConnection connection) {
    Object answering = read(ANSWERING, connection);
    Object next =
        answering != null && NEXT.isOpen() ? NEXT.get(answering) : read(READING, connection);
    return next != null && next != answering;
  }

  /** Tells whether Vert.x queues a file as one piece, as it does where it cannot be zero-copy. */
  public static boolean queuesWholeFiles(HttpConnection connection) {
    ChannelHandlerContext vertx = vertxHandler(connection);
    return vertx != null && vertx.pipeline().get(ChunkedWriteHandler.class) != null;
  }

  /** Closes with a TCP reset, the one sign of a break where only a close ends the body. */
  public static void reset(HttpConnection connection) {
    ChannelHandlerContext vertx = vertxHandler(connection);
    if (vertx != null && vertx.channel().isOpen()) {
      vertx.channel().config().setOption(ChannelOption.SO_LINGER, 0);
    }
    connection.close();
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

  private static @Nullable Object read(List<PrivateField> candidates, Object owner) {
    for (PrivateField field : candidates) {
      if (field.isOpen() && field.belongsTo(owner)) {
        return field.get(owner);
      }
    }
    return null;
  }

  private static Method findStreamId() {
    try {
      return HttpServerResponse.class.getMethod("streamId");
    } catch (NoSuchMethodException e) {
      throw new IllegalStateException(e);
    }
  }
}
