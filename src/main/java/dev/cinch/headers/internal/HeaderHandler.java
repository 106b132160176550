package dev.cinch.headers.internal;

import dev.cinch.internal.Brotli4j;
import io.vertx.core.Handler;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Offers headers to each response. Vert.x gives a response one headers-end callback, which an
 * application can replace; where that loses the headers, this says so, once.
 */
public final class HeaderHandler implements Handler<RoutingContext> {
  // A sample of the responses will do, since an application that loses headers does so every time.
  private static final int MAX_WATCHED = 16;
  private static final long LOOK_MILLIS = 100;
  private static final int LOOKS = 100;

  private final List<Header> headers;
  private final HeadWarnings warnings = new HeadWarnings();
  private final AtomicInteger watched = new AtomicInteger();
  private final AtomicBoolean warned = new AtomicBoolean();

  public HeaderHandler(Header... headers) {
    Brotli4j.load();
    this.headers = List.of(headers);
  }

  @Override
  public void handle(RoutingContext ctx) {
    offer(ctx, headers, RoutingContext::next);
  }

  /** Offers these headers in place of the handler's own, and has routing go on by {@code next}. */
  public void offer(RoutingContext ctx, List<Header> offered, Handler<RoutingContext> next) {
    PolicyHeaders pending = PolicyHeaders.of(ctx);
    pending.checkWith(warnings);
    for (Header header : offered) {
      pending.offer(header);
    }
    next.handle(ctx);
    if (pending.needsWatching() && !warned.get() && !isSettled(pending)) {
      if (watched.incrementAndGet() <= MAX_WATCHED) {
        watch(pending, LOOKS);
      } else {
        watched.decrementAndGet();
      }
    }
  }

  private void watch(PolicyHeaders pending, int looks) {
    pending
        .ctx()
        .vertx()
        .setTimer(
            LOOK_MILLIS,
            timer -> {
              if (isSettled(pending) || looks == 1) {
                watched.decrementAndGet();
              } else {
                watch(pending, looks - 1);
              }
            });
  }

  private boolean isSettled(PolicyHeaders pending) {
    RoutingContext ctx = pending.ctx();
    boolean headLeft;
    synchronized (ctx.request().connection()) {
      headLeft = ctx.response().headWritten();
      if (!headLeft) {
        return ctx.response().closed();
      }
    }
    // A WebSocket's handshake has a head of its own.
    if (!pending.wereAdded()
        && ctx.response().getStatusCode() != 101
        && warned.compareAndSet(false, true)) {
      HeadWarnings.warn(
          ctx,
          "left without its "
              + pending.firstName()
              + ", because a handler set response.headersEndHandler, or rerouted where Cinch cannot follow."
              + " Use ctx.addHeadersEndHandler, or wrap the router with CompressionHandler.wrap");
    }
    return true;
  }
}
