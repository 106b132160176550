package dev.cinch.reporting.internal.collect;

import dev.cinch.metrics.DropReason;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * One delivery's body as it is read, within the bounds on its size, its time, and the memory of all
 * together.
 */
final class Upload {
  // What a request takes before its first byte, which bounds their number too.
  private static final int OVERHEAD = 8 * 1024;

  private final RoutingContext ctx;
  private final Allowance.Holding held;
  private final int maxSize;
  private final Consumer<DropReason> onFailure;
  private volatile Body body = new Body();
  private volatile long timer = -1;
  private boolean over;

  Upload(RoutingContext ctx, int client, int maxSize, Consumer<DropReason> onFailure) {
    this.ctx = ctx;
    this.held = Allowance.BYTES.open(client, (long) maxSize + OVERHEAD);
    this.maxSize = maxSize;
    this.onFailure = onFailure;
  }

  /** The body counts as held until the future that its taker returns is complete. */
  void read(Duration timeout, Function<Body, Future<?>> taker) {
    if (!hold(OVERHEAD)) {
      fail(DropReason.BUSY);
      return;
    }
    timer = ctx.vertx().setTimer(timeout.toMillis(), late -> fail(DropReason.TIMED_OUT));
    HttpServerRequest request = ctx.request();
    try {
      request
          .exceptionHandler(cause -> fail(DropReason.BROKEN_OFF))
          .endHandler(end -> finish(taker))
          .handler(this::append)
          .resume();
    } catch (IllegalStateException endedMeanwhile) {
      // After a blockingHandler we are on a worker, while the event loop reads on.
      finish(taker);
    }
  }

  private void append(Buffer chunk) {
    if (chunk.length() > maxSize - body.length()) {
      fail(DropReason.TOO_LARGE);
    } else if (hold(chunk.length())) {
      body.append(chunk);
    } else {
      fail(DropReason.BUSY);
    }
  }

  private void finish(Function<Body, Future<?>> taker) {
    if (stop()) {
      Future.succeededFuture(body).compose(taker::apply).onComplete(done -> release());
    }
  }

  private void fail(DropReason reason) {
    if (stop()) {
      release();
      onFailure.accept(reason);
    }
  }

  private synchronized boolean stop() {
    boolean first = !over;
    over = true;
    ctx.vertx().cancelTimer(timer);
    return first;
  }

  private synchronized boolean hold(int bytes) {
    return !over && held.tryAdd(bytes);
  }

  private void release() {
    held.close();
    body = new Body();
  }
}
