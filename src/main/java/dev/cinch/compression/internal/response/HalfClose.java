package dev.cinch.compression.internal.response;

import dev.cinch.internal.vertx.Channels;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.DuplexChannel;
import io.netty.util.AttributeKey;
import io.vertx.core.Future;
import io.vertx.core.http.HttpConnection;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;

/**
 * A client may shut its sending side down after its request, and Netty then closes the connection.
 * Without Cinch, a body that the application ended at once has left by then. So while such a body
 * is encoded that close is put off. For the event loop only.
 */
final class HalfClose {
  private static final AttributeKey<HalfClose> KEY = AttributeKey.valueOf(HalfClose.class, "one");

  // A client that has left looks the same, and the work for it should not go on for long.
  private static final long MAX_MILLIS = 250;

  private final DuplexChannel channel;
  private int bodies;

  private HalfClose(DuplexChannel channel) {
    this.channel = channel;
  }

  static void tolerateUntil(Future<Void> handedOver, HttpConnection connection) {
    ChannelHandlerContext vertx = Channels.vertxHandler(connection);
    if (vertx != null && vertx.channel() instanceof DuplexChannel channel && channel.isOpen()) {
      HalfClose known = channel.attr(KEY).get();
      if (known == null) {
        known = new HalfClose(channel);
        channel.attr(KEY).set(known);
      }
      known.tolerateUntil(handedOver);
    }
  }

  private void tolerateUntil(Future<Void> handedOver) {
    bodies++;
    channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
    ScheduledFuture<?> limit =
        channel.eventLoop().schedule(this::release, MAX_MILLIS, TimeUnit.MILLISECONDS);
    handedOver.onComplete(
        done -> {
          if (limit.cancel(false)) {
            // By then the last write has been flushed, and a pipelined request has had its turn.
            channel.eventLoop().execute(this::release);
          }
        });
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for it.
  private void release() {
    if (--bodies == 0 && channel.isOpen()) {
      channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, false);
      if (channel.isInputShutdown()) {
        // As abrupt as Netty's own: no handler gets to wait for a client that may not read.
        channel.pipeline().firstContext().close();
      }
    }
  }
}
