package dev.cinch.soak;

import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/** Writes a body in short rows from a thread that may block, as a database export does. */
final class RowWriter implements Runnable {
  /** Makes platform threads on a JDK that has no virtual ones. */
  static final Executor VIRTUAL_THREADS = virtualThreads();

  private static final AtomicInteger RUNNING = new AtomicInteger();

  private final RoutingContext ctx;
  private final HttpServerResponse response;
  private final long watch;
  private volatile boolean clientLeft;

  /**
   * The event loop keeps asking after the client, so that two threads want the response's locks.
   */
  RowWriter(RoutingContext ctx) {
    this.ctx = ctx;
    response = ctx.response().putHeader("Content-Type", "text/plain").setChunked(true);
    watch = ctx.vertx().setPeriodic(1, tick -> clientLeft = response.closed());
  }

  static int running() {
    return RUNNING.get();
  }

  @Override
  public void run() {
    RUNNING.incrementAndGet();
    try {
      Slice rest = Slice.of(ctx);
      while (rest.length() > 0 && !clientLeft) {
        if (response.writeQueueFull()) {
          LockSupport.parkNanos(500_000);
        } else {
          int row = 10 + Slice.TEXT[rest.from()] % 40;
          response.write(rest.first(row).buffer());
          rest = rest.after(row);
        }
      }
      if (rest.length() == 0) {
        response.end();
      }
    } catch (RuntimeException e) {
      ctx.fail(e);
    } finally {
      ctx.vertx().cancelTimer(watch);
      RUNNING.decrementAndGet();
    }
  }

  private static Executor virtualThreads() {
    try {
      return Runtime.version().feature() < 21
          ? Executors.newCachedThreadPool()
          : (Executor) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    } catch (ReflectiveOperationException e) {
      throw new AssertionError(e);
    }
  }
}
