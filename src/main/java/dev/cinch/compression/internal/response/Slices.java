package dev.cinch.compression.internal.response;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.transform.Buffers;
import io.vertx.core.Future;
import java.util.function.Consumer;

/**
 * Writes bytes that many clients share, one slice at a time. Netty copies what it is given, so each
 * slow client would otherwise hold a copy of them all. For the event loop only.
 */
final class Slices {
  static final int SIZE = 64 * 1024;
  // As much of a file as Vert.x has queued when a close follows sendFile.
  private static final int MAX_HURRIED = 1024 * 1024;

  private final Wire wire;
  private final Bytes bytes;
  private final Lease lease;
  private Consumer<Future<Void>> done = last -> {};
  private Future<Void> lastWrite = Future.succeededFuture();
  private int position;
  private boolean stopped;

  /** Takes the lease over. */
  Slices(Wire wire, Bytes bytes, Lease lease) {
    this.wire = wire;
    this.bytes = bytes;
    this.lease = lease;
    lease.add(Math.min(SIZE, bytes.length()));
  }

  /** Gives the last write to {@code then} once it has completed, well or not. */
  void send(Consumer<Future<Void>> then) {
    done = then;
    advance();
  }

  /** Writes all the rest now, if it is modest. */
  void hurry() {
    int rest = bytes.length() - position;
    if (rest > 0 && rest <= MAX_HURRIED && !stopped) {
      lease.add(rest);
      write(rest);
    }
  }

  void stop() {
    stopped = true;
    lease.close();
  }

  private void advance() {
    while (!stopped) {
      if (!lastWrite.isComplete()) {
        lastWrite.onComplete(written -> wire.onLoop(this::advance));
        return;
      }
      if (lastWrite.failed() || position == bytes.length()) {
        done.accept(lastWrite);
        return;
      }
      write(SIZE);
    }
  }

  private void write(int count) {
    Bytes slice = bytes.slice(position, count);
    position += slice.length();
    lastWrite = wire.write(Buffers.wrap(slice));
  }
}
