package dev.cinch.compression.differential;

import io.vertx.core.Context;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.ReadStream;
import java.io.IOException;

/** A body in pieces, as fast as they are asked for, and then an end or a failure. */
final class Source implements ReadStream<Buffer> {
  private static final int PIECE = 8192;

  private final Context context;
  private final Buffer body;
  private final boolean fails;
  private Handler<Buffer> handler;
  private Handler<Void> endHandler;
  private Handler<Throwable> exceptionHandler;
  private int position;
  private boolean paused = true;
  private boolean over;

  Source(Vertx vertx, Buffer body, boolean fails) {
    this.context = vertx.getOrCreateContext();
    this.body = body;
    this.fails = fails;
  }

  @Override
  public Source handler(Handler<Buffer> next) {
    handler = next;
    return this;
  }

  @Override
  public Source endHandler(Handler<Void> next) {
    endHandler = next;
    return this;
  }

  @Override
  public Source exceptionHandler(Handler<Throwable> next) {
    exceptionHandler = next;
    return this;
  }

  @Override
  public Source pause() {
    paused = true;
    return this;
  }

  @Override
  public Source fetch(long amount) {
    return resume();
  }

  @Override
  public Source resume() {
    context.runOnContext(now -> emit());
    return this;
  }

  private void emit() {
    paused = false;
    while (!paused && handler != null && position < body.length()) {
      int from = position;
      position = Math.min(body.length(), from + PIECE);
      handler.handle(body.getBuffer(from, position));
    }
    if (position == body.length() && !over && endHandler != null) {
      over = true;
      if (fails) {
        exceptionHandler.handle(new IOException("expected by the test"));
      } else {
        endHandler.handle(null);
      }
    }
  }
}
