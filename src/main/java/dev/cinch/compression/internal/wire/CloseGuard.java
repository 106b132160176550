package dev.cinch.compression.internal.response;

import dev.cinch.internal.vertx.Channels;
import dev.cinch.internal.vertx.VertxBridge;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPromise;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.util.AttributeKey;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpConnection;
import java.lang.System.Logger.Level;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Watches a connection for the responses that are behind their application. It holds a close back
 * until they have caught up, since Vert.x sends what was written before it closes; and it tells
 * them when the connection is gone. For the event loop only.
 *
 * <p>It sits in Netty's pipeline because a stand-in for {@code request.connection()} would break
 * those who cast that, or lock it.
 */
final class Connection extends ChannelDuplexHandler {
  private static final AttributeKey<Connection> KEY = AttributeKey.valueOf(Connection.class, "one");
  private static final AtomicBoolean WARNED = new AtomicBoolean();
  // Catching up needs no client, so only a user's stream function that hangs can take this long.
  private static final long MAX_WAIT_SECONDS = 30;

  private final Set<Watch> watches = new HashSet<>();
  private final Channel channel;
  private final boolean http1;
  private final boolean belowVertx;
  private boolean idle;

  private Connection(ChannelHandlerContext vertx, boolean http1) {
    this.channel = vertx.channel();
    this.http1 = http1;
    this.belowVertx = http1 && !VertxBridge.INSTANCE.release().stopsWritesAtClose();
  }

  /** Returns null where Vert.x keeps its channel from us. */
  @SuppressWarnings("FutureReturnValueIgnored") // It is the future that was listened to.
  static @Nullable Connection of(HttpConnection connection, boolean http1) {
    ChannelHandlerContext vertx = Channels.vertxHandler(connection);
    if (vertx == null) {
      warn();
      return null;
    }
    Connection known = vertx.channel().attr(KEY).get();
    if (known != null) {
      return known;
    }
    Connection watcher = new Connection(vertx, http1);
    vertx.channel().attr(KEY).set(watcher);
    if (watcher.belowVertx && !vertx.isRemoved()) {
      vertx.pipeline().addBefore(vertx.name(), null, watcher);
    } else if (vertx.channel().isOpen()) {
      vertx.pipeline().addLast(watcher);
    }
    vertx.channel().closeFuture().addListener(closed -> watcher.closed());
    return watcher;
  }

  /** Closes with a TCP reset, the one sign of a break where only a close ends the body. */
  static void reset(HttpConnection connection) {
    Connection known = of(connection, true);
    if (known != null && known.channel.isOpen()) {
      known.channel.config().setOption(ChannelOption.SO_LINGER, 0);
    }
    connection.close();
  }

  void add(Watch watch) {
    if (http1) {
      // An earlier response is over by now, even if its application never said so.
      List.copyOf(watches).forEach(Watch::stop);
    }
    watches.add(watch);
    if (!channel.isOpen()) {
      closed();
    }
  }

  void remove(Watch watch) {
    watches.remove(watch);
  }

  /** The idle timeout's close waits for nothing: the client may never read again. */
  @Override
  public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
    idle = event instanceof IdleStateEvent;
    ctx.fireUserEventTriggered(event);
    idle = false;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The caller has the promise.
  public void close(ChannelHandlerContext ctx, ChannelPromise promise) {
    if (idle || watches.isEmpty()) {
      ctx.close(promise);
      return;
    }
    Promise<Void> due = Promise.promise();
    ScheduledFuture<?> limit =
        ctx.executor().schedule(() -> due.tryComplete(), MAX_WAIT_SECONDS, TimeUnit.SECONDS);
    Future.join(List.copyOf(watches).stream().map(Watch::catchUp).toList())
        .onComplete(done -> due.tryComplete());
    due.future()
        .onComplete(
            done -> {
              limit.cancel(false);
              if (belowVertx) {
                ctx.executor().execute(() -> flushAndClose(ctx, promise));
              } else {
                ctx.close(promise);
              }
            });
  }

  /**
   * While the channel is full Vert.x 5.0 keeps writes in a queue, which one flush does not reach.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The caller has the promise.
  private void flushAndClose(ChannelHandlerContext ctx, ChannelPromise promise) {
    boolean last = channel.isWritable();
    ctx.writeAndFlush(Unpooled.EMPTY_BUFFER)
        .addListener(
            flushed -> {
              if (last || !flushed.isSuccess()) {
                ctx.close(promise);
              } else {
                ctx.executor().execute(() -> flushAndClose(ctx, promise));
              }
            });
  }

  private void closed() {
    List<Watch> open = List.copyOf(watches);
    watches.clear();
    open.forEach(Watch::clientLeft);
  }

  private static void warn() {
    if (!Channels.areOpen() && !WARNED.getAndSet(true)) {
      System.getLogger("dev.cinch.compression")
          .log(
              Level.WARNING,
              "A connection that is closed right after a write, or half-closed by its client, may"
                  + " lose bytes that are still being encoded. Start Java with"
                  + " --add-opens io.vertx.core/io.vertx.core.net.impl=dev.cinch to prevent that.");
    }
  }
}
