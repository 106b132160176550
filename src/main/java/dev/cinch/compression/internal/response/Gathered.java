package dev.cinch.compression.internal.response;

import dev.cinch.compression.internal.codec.ByteSink;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.decide.Decision;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.transform.FlushClock;
import dev.cinch.internal.vertx.VertxBridge;
import dev.cinch.metrics.SkipReason;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A stream's first writes. They wait until their first flush is due, since a body that ends by then
 * can be judged by its real size, found in the cache and encoded whole. To the writer they leave
 * the queue at the end of each event-loop turn. The connection's lock guards them.
 */
final class Gathered implements Backlog {
  // As much as the window of a zstd stream, which a body that ends in time does without.
  private static final int MAX_LENGTH = 2 * 1024 * 1024;

  // For each byte: its copies on the way to an encoder that has yet to warm up.
  private static final long HAND_OVER_NANOS = 6;

  /** The response, which chooses the path. Its lock is held during a call. */
  interface Owner {
    /** Ends the wait, unless it is over, and returns the stream if that is the path. */
    @Nullable StreamedBody commit();
  }

  private final Exchange exchange;
  private final Wire wire;
  private final Decision decision;
  private final Drain drain;
  private final Owner owner;
  private final FlushClock clock;
  private final ByteSink bytes = new ByteSink();
  private final Lease lease = Budget.take(0);
  private @Nullable Promise<Void> thisTurnsWrites;
  private int lengthBeforeThisTurn;
  private boolean taken;

  Gathered(Exchange exchange, Decision decision, Drain drain, Owner owner) {
    this.exchange = exchange;
    this.wire = exchange.wire();
    this.decision = decision;
    this.drain = drain;
    this.owner = owner;
    this.clock =
        new FlushClock(
            wire.loop(),
            this::endTurn,
            () -> decision.codec().nanos(bytes.size(), false) + HAND_OVER_NANOS * bytes.size());
  }

  boolean isFull() {
    return bytes.size() - lengthBeforeThisTurn >= drain.maxSize();
  }

  /** Past what a stream's queue would hold anyway, it takes only memory that is to spare. */
  boolean hasRoomFor(int length) {
    long total = (long) bytes.size() + length;
    boolean modest = total <= drain.maxSize() || lengthBeforeThisTurn == 0;
    return total <= MAX_LENGTH && (modest ? Budget.hasRoom(length) : Budget.hasSpare(length));
  }

  /** Such a body is broken off as a stream, so that how soon it ended makes no difference. */
  boolean wouldEndOffItsLength(int last) {
    long declared = exchange.head().declaredLength();
    return lengthBeforeThisTurn > 0 && declared >= 0 && declared != (long) bytes.size() + last;
  }

  Future<Void> add(Bytes chunk) {
    lease.add(chunk.length());
    bytes.write(chunk);
    if (thisTurnsWrites == null) {
      thisTurnsWrites = VertxBridge.INSTANCE.promise(wire.context());
      wire.loop().execute(this::endTurn);
    }
    return thisTurnsWrites.future();
  }

  /** Hands every byte to the path that was chosen, whose result settles this turn's writes. */
  Bytes take() {
    taken = true;
    if (wire.loop().inEventLoop()) {
      clock.stop();
    }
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

  /** Returns what sends it all as one body. The writes complete before the end does. */
  Supplier<Future<Void>> endWith(Bytes last) {
    bytes.write(last);
    Bytes body = take();
    exchange.head().restore();
    return () -> {
      try {
        Future<Void> sent = WholeBody.send(exchange, decision, body, true);
        settleWith(sent);
        return sent;
      } catch (RuntimeException | Error fromACallback) {
        wire.context().runOnContext(later -> settleWith(Future.succeededFuture()));
        throw fromACallback;
      }
    };
  }

  void settleWith(Future<Void> sent) {
    if (thisTurnsWrites != null) {
      sent.onComplete(thisTurnsWrites::handle);
    }
  }

  @Override
  public Future<Void> catchUp() {
    Backlog next = commit();
    return next == null ? Future.succeededFuture() : next.catchUp();
  }

  @Override
  public void abandon(Throwable cause) {
    Backlog next = commit();
    if (next != null) {
      next.abandon(cause);
    }
  }

  private @Nullable StreamedBody commit() {
    synchronized (wire.lock()) {
      return owner.commit();
    }
  }

  private void endTurn() {
    wire.dispatch(
        () -> {
          Promise<Void> written;
          boolean wasFull;
          synchronized (wire.lock()) {
            if (taken || !keepsWaiting()) {
              return;
            }
            written = thisTurnsWrites;
            wasFull = isFull();
            thisTurnsWrites = null;
            lengthBeforeThisTurn = bytes.size();
          }
          if (written != null) {
            written.complete();
          }
          if (wasFull) {
            VertxBridge.INSTANCE.emit(wire.context(), room -> drain.signal());
          }
        });
  }

  /** Chooses the path, and returns false, once the bytes have waited as long as they may. */
  private boolean keepsWaiting() {
    clock.observe(bytes.size());
    // An empty write asks for the head to be sent.
    if (bytes.size() == 0
        || exchange.facts().use() == Codec.Use.EVENTS
        || wire.hasLostItsClient()) {
      owner.commit();
      return false;
    }
    if (clock.isDue()) {
      StreamedBody stream = owner.commit();
      if (stream != null) {
        stream.flush();
      }
      return false;
    }
    clock.wakeWhenDue();
    return true;
  }
}
