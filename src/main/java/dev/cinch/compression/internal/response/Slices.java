package dev.cinch.compression.internal.response;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.transform.Buffers;
import io.vertx.core.Future;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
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
  private final Deque<Bytes> rest = new ArrayDeque<>();
  private final Lease lease;
  private Consumer<Future<Void>> done = last -> {};
  private Future<Void> lastWrite = Future.succeededFuture();
  private boolean stopped;

  Slices(Wire wire, List<Bytes> pieces) {
    this.wire = wire;
    this.lease = Budget.take(Math.min(SIZE, Bytes.length(pieces)));
    pieces.stream().filter(piece -> piece.length() > 0).forEach(rest::add);
  }

  /** Gives the last write to {@code then} once it has completed, well or not. */
  void send(Consumer<Future<Void>> then) {
    done = then;
    if (!wire.isHttp1()) {
      // Vert.x 5.0 would hold it back with data that the client has no room for.
      wire.sendHead();
    }
    advance();
  }

  /** Writes all the rest now, if it is modest. */
  void hurry() {
    int length = Bytes.length(List.copyOf(rest));
    if (length <= MAX_HURRIED && !stopped) {
      lease.add(length);
      while (!rest.isEmpty()) {
        write(length);
      }
    }
  }

  void stop() {
    stopped = true;
    lease.close();
  }

  private void advance() {
    while (!stopped) {
      if (!lastWrite.isComplete()) {
        Pace.after(wire, lastWrite, this::advance);
        return;
      }
      if (lastWrite.failed() || rest.isEmpty()) {
        done.accept(lastWrite);
        return;
      }
      write(SIZE);
    }
  }

  private void write(int count) {
    Bytes first = rest.remove();
    if (first.length() > count) {
      rest.addFirst(first.slice(count, Integer.MAX_VALUE));
    }
    lastWrite = wire.write(Buffers.wrap(first.slice(0, count)));
  }
}
