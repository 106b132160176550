package dev.cinch.compression.internal.wire;

import dev.cinch.internal.vertx.Channels;
import dev.cinch.internal.vertx.VertxBridge;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.codec.http2.Http2Connection;
import io.netty.handler.codec.http2.Http2ConnectionAdapter;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.netty.handler.codec.http2.Http2Stream;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.util.AttributeKey;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Guards a connection for the responses that are behind their application. It holds a close back
 * until they have caught up, since Vert.x sends what was written before it closes; and it tells
 * them when their client is gone. For the event loop only.
 *
 * <p>It sits in Netty's pipeline because a stand-in for {@code request.connection()} would break
 * those who cast that, or lock it.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Netty's futures here are the callers' promises.
final class CloseGuard extends ChannelDuplexHandler {
  private static final AttributeKey<CloseGuard> KEY = AttributeKey.valueOf(CloseGuard.class, "one");
  private static final long POLL_MILLIS = 250;
  // A client that has left looks like one that half-closed, and should not keep us working for
  // long.
  private static final long HALF_CLOSE_MILLIS = 250;

  // By their stream. HTTP/1.x has one response at a time.
  private final Map<Long, Completion> responses = new HashMap<>();
  private final @Nullable Channel channel;
  private final @Nullable Http2Connection streams;
  private final boolean http1;
  // Before Vert.x 5.2 a close does not pass the end of the pipeline, but writes work during it.
  private final boolean belowVertx;
  private boolean polling;
  private boolean idle;
  private int halfCloseWaiters;

  private CloseGuard(@Nullable Channel channel, boolean http1) {
    Http2ConnectionHandler http2 =
        channel == null || http1 ? null : channel.pipeline().get(Http2ConnectionHandler.class);
    this.channel = channel;
    this.streams = http2 == null ? null : http2.connection();
    this.http1 = http1;
    this.belowVertx = http1 && !VertxBridge.INSTANCE.release().stopsWritesAtClose();
  }

  /** Where Vert.x keeps its channel from us, the guard can only poll. */
  static CloseGuard of(RealResponse real) {
    ChannelHandlerContext vertx = Channels.vertxHandler(real.request().connection());
    if (vertx == null) {
      Channels.warnIfClosed();
      return new CloseGuard(null, real.isHttp1());
    }
    CloseGuard known = vertx.channel().attr(KEY).get();
    if (known != null) {
      return known;
    }
    CloseGuard guard = new CloseGuard(vertx.channel(), real.isHttp1());
    vertx.channel().attr(KEY).set(guard);
    if (!vertx.channel().isOpen()) {
      return guard;
    }
    if (guard.belowVertx && !vertx.isRemoved()) {
      vertx.pipeline().addBefore(vertx.name(), null, guard);
    } else {
      vertx.pipeline().addLast(guard);
    }
    vertx.channel().closeFuture().addListener(closed -> guard.allLeft());
    guard.listenToStreams();
    return guard;
  }

  void add(Completion response) {
    if (http1) {
      // An earlier response is over by now, even if its application never said so.
      all().forEach(Completion::dismiss);
    }
    long id = response.real().streamId();
    responses.put(id, response);
    if (channel != null && !channel.isOpen()) {
      allLeft();
    } else if (streams != null) {
      if (streams.stream((int) id) == null) {
        streamClosed(id);
      }
    } else if ((channel == null || !http1) && !polling) {
      poll();
    }
  }

  void remove(Completion response) {
    responses.remove(response.real().streamId(), response);
  }

  /**
   * A client may shut its sending side down after its request, and Netty then closes the
   * connection. Without us, a body that the application ended at once has left by then.
   */
  void tolerateHalfCloseUntil(Future<Void> handedOver) {
    if (channel instanceof DuplexChannel duplex && duplex.isOpen() && !handedOver.isComplete()) {
      halfCloseWaiters++;
      duplex.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
      CallbackQueue.limit(duplex.eventLoop(), handedOver, HALF_CLOSE_MILLIS)
          // A turn later the last write has been flushed, and a pipelined request has had its go.
          .onComplete(done -> duplex.eventLoop().execute(() -> stopTolerating(duplex)));
    }
  }

  /** The idle timeout's close waits for nothing: the client may never read again. */
  @Override
  public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
    idle = event instanceof IdleStateEvent;
    ctx.fireUserEventTriggered(event);
    idle = false;
  }

  @Override
  public void close(ChannelHandlerContext ctx, ChannelPromise promise) {
    if (idle || responses.isEmpty()) {
      ctx.close(promise);
      return;
    }
    // Vert.x waits for a slow client only as it closes an HTTP/1.x connection in good order.
    Future.join(
            all().stream()
                .map(
                    each ->
                        each.catchUp(
                            http1
                                && !Channels.isClosingByForce(each.real().request().connection())))
                .toList())
        .onComplete(done -> flushAndClose(ctx, promise));
  }

  /**
   * While the channel is full Vert.x 5.0 keeps writes in a queue, which one flush does not reach.
   */
  private void flushAndClose(ChannelHandlerContext ctx, ChannelPromise promise) {
    if (!belowVertx) {
      ctx.close(promise);
      return;
    }
    boolean last = ctx.channel().isWritable();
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

  private void stopTolerating(DuplexChannel duplex) {
    if (--halfCloseWaiters == 0 && duplex.isOpen()) {
      duplex.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, false);
      if (duplex.isInputShutdown()) {
        // As abrupt as Netty's own: no handler gets to wait for a client that may not read.
        duplex.pipeline().firstContext().close();
      }
    }
  }

  /** Vert.x tells only the close callback of a reset, and code before the router may hold that. */
  private void listenToStreams() {
    if (streams != null) {
      streams.addListener(
          new Http2ConnectionAdapter() {
            @Override
            public void onStreamClosed(Http2Stream stream) {
              streamClosed(stream.id());
            }
          });
    }
  }

  private void streamClosed(long id) {
    Completion response = responses.get(id);
    if (response != null) {
      response.real().noteClose(true);
      // Netty may be in the middle of a write of this very response.
      response.real().callbacks().later(response::checkClient);
    }
  }

  private void poll() {
    polling = !responses.isEmpty();
    if (polling) {
      Runnable look =
          () -> {
            for (Completion each : all()) {
              each.real().poll();
              each.checkClient();
            }
            poll();
          };
      all().get(0).real().callbacks().schedule(POLL_MILLIS, look, this::allLeft);
    }
  }

  private void allLeft() {
    all().forEach(each -> each.real().callbacks().run(each::clientLeft));
  }

  private List<Completion> all() {
    return List.copyOf(responses.values());
  }
}
