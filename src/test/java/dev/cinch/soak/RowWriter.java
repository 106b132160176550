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
  private final Slice body;
  private volatile boolean clientLeft;

  /** Call it on the event loop, before the client can leave unnoticed. */
  RowWriter(RoutingContext ctx) {
    this.ctx = ctx;
    response = ctx.response().setChunked(true).closeHandler(closed -> clientLeft = true);
    body = Slice.of(ctx);
  }

  static int running() {
    return RUNNING.get();
  }

  @Override
  public void run() {
    RUNNING.incrementAndGet();
    try {
      Slice rest = body;
      while (rest.length() > 0 && !clientLeft) {
        if (response.writeQueueFull()) {
          LockSupport.parkNanos(500_000);
        } else {
          int row = 20 + rest.from() % 97;
          response.write(rest.first(row).buffer());
          rest = rest.after(row);
        }
      }
      if (!clientLeft) {
        response.end();
      }
    } catch (RuntimeException e) {
      ctx.fail(e);
    } finally {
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
