package dev.cinch.compression;

import dev.cinch.compression.internal.transform.BufferWriter;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A target that keeps what it is given, and can say that it is full. */
final class CollectingStream extends BufferWriter {
  final List<Integer> writeSizes = new CopyOnWriteArrayList<>();
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private volatile Handler<Void> drainHandler;
  private volatile boolean full;
  private volatile boolean ended;

  byte[] bytes() {
    return bytes.toByteArray();
  }

  boolean ended() {
    return ended;
  }

  void setFull(boolean nowFull) {
    full = nowFull;
    if (!nowFull) {
      drainHandler.handle(null);
    }
  }

  @Override
  public Future<Void> write(Buffer data) {
    writeSizes.add(data.length());
    bytes.writeBytes(data.getBytes());
    return Future.succeededFuture();
  }

  @Override
  public Future<Void> end() {
    ended = true;
    return Future.succeededFuture();
  }

  @Override
  public boolean writeQueueFull() {
    return full;
  }

  @Override
  public CollectingStream drainHandler(Handler<Void> handler) {
    drainHandler = handler;
    return this;
  }

  @Override
  public CollectingStream exceptionHandler(Handler<Throwable> handler) {
    return this;
  }

  @Override
  public CollectingStream setWriteQueueMaxSize(int maxSize) {
    return this;
  }
}
