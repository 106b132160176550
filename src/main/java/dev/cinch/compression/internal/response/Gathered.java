package dev.cinch.compression.internal.response;

import dev.cinch.compression.internal.codec.ByteSink;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.decide.Decision;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.internal.vertx.VertxBridge;
import dev.cinch.metrics.SkipReason;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A stream's first writes. They wait for the end of the event-loop turn, since a body that ends by
 * then can be judged by its real size and encoded whole. The connection's lock guards them.
 */
final class Gathered implements Backlog {
  private static final int MAX_LENGTH = 1024 * 1024;
  // Another thread has no turn; this is long enough for its next line to run.
  private static final long OFF_LOOP_GRACE_MILLIS = 3;

  private final Exchange exchange;
  private final Wire wire;
  private final Decision decision;
  private final Runnable commit;
  private final Supplier<@Nullable Backlog> stream;
  private final Promise<Void> written;
  private final ByteSink bytes = new ByteSink();
  private final Lease lease = Budget.take(0);

  /**
   * @param commit ends the wait, unless it is over
   * @param stream gives the stream, if that was the path chosen
   */
  Gathered(
      Exchange exchange, Decision decision, Runnable commit, Supplier<@Nullable Backlog> stream) {
    this.stream = stream;
    this.exchange = exchange;
    this.wire = exchange.wire();
    this.decision = decision;
    this.commit = commit;
    this.written = VertxBridge.INSTANCE.promise(wire.context());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The writes' future has the outcome.
  void startWaiting() {
    wire.watch(this);
    Runnable due = () -> wire.dispatch(commit);
    if (wire.loop().inEventLoop()) {
      wire.loop().execute(due);
    } else {
      wire.loop().schedule(due, OFF_LOOP_GRACE_MILLIS, TimeUnit.MILLISECONDS);
    }
  }

  int length() {
    return bytes.size();
  }

  boolean hasRoomFor(int length) {
    return length <= MAX_LENGTH - length() && Budget.hasRoom(length);
  }

  Future<Void> add(Bytes chunk) {
    lease.add(chunk.length());
    bytes.write(chunk);
    return written.future();
  }

  /** Hands every byte to the path that was chosen, whose result settles the writes. */
  Bytes take() {
    lease.close();
    return bytes.take();
  }

  /** Returns null, and notes the reason, if the body cannot be encoded as a stream. */
  @Nullable StreamedBody tryToStream(long atHand) {
    Head head = exchange.head();
    head.restore();
    long declared = head.declaredLength();
    if (exchange.needsItsLength(declared)) {
      exchange.skip(SkipReason.DECLARED_LENGTH);
      return null;
    }
    StreamedBody opened =
        StreamedBody.tryOpen(exchange, decision, declared, atHand, StreamSink.of(wire, head));
    if (opened == null) {
      exchange.skip(SkipReason.BUSY);
    }
    return opened;
  }

  /** Sends it all as one body. The writes complete before the end does. */
  Future<Void> sendWhole() {
    Future<Void> sent = Future.succeededFuture();
    try {
      sent = WholeBody.send(exchange, decision, take());
      return sent;
    } finally {
      settleWith(sent);
    }
  }

  void settleWith(Future<Void> sent) {
    sent.onComplete(written::handle);
  }

  @Override
  public Future<Void> catchUp() {
    commit.run();
    Backlog next = stream.get();
    return next == null ? Future.succeededFuture() : next.catchUp();
  }

  @Override
  public void abandon(Throwable cause) {
    commit.run();
    Backlog next = stream.get();
    if (next != null) {
      next.abandon(cause);
    }
  }
}
