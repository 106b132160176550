package dev.cinch.compression.internal.response;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.EncodingException;
import dev.cinch.compression.internal.codec.OutputStreamCodec;
import dev.cinch.compression.internal.codec.Padding;
import dev.cinch.compression.internal.decide.Decision;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.transform.EncoderSlot;
import dev.cinch.compression.internal.transform.EncodingStream;
import dev.cinch.compression.internal.transform.Scope;
import dev.cinch.internal.Events;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.http.HttpVersion;
import java.io.OutputStream;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A body that is encoded as it is written. */
final class StreamedBody implements Backlog {
  // A queue, a piece in the encoder, and its output; what they really hold is counted as it comes.
  private static final int WORKING_ROOM = 128 * 1024;
  // As long as a flush waits. An application that is going to call end has done so by then.
  private static final long END_GRACE_MILLIS = 10;

  private final Exchange exchange;
  private final Wire wire;
  private final Codec codec;
  private final Lease encoderLease;
  private final long declaredLength;
  private final StreamSink sink;
  private final EncodingStream stream;

  private final AtomicLong length = new AtomicLong();
  private boolean ending;
  private volatile boolean abandoned;

  private StreamedBody(
      Exchange exchange, Codec codec, Lease lease, long declaredLength, StreamSink sink) {
    this.exchange = exchange;
    this.wire = exchange.wire();
    this.codec = codec;
    this.encoderLease = lease;
    this.declaredLength = declaredLength;
    this.sink = sink;
    this.stream =
        new EncodingStream(
            wire.context(),
            new EncoderSlot(
                streamCodec(exchange, codec),
                exchange.facts().use(),
                exchange.isHead() ? Events.NONE : exchange.rules().events()),
            sink,
            wire.isHttp1() && VertxBridge.INSTANCE.release().copiesEveryWrite());
  }

  /**
   * Takes the first of the codings whose encoder the budget has room for; null if there is none.
   *
   * @param length that of the whole body, or -1
   * @param atHand how many bytes are about to be written
   */
  static @Nullable StreamedBody tryOpen(
      Exchange exchange, Decision decision, long length, long atHand, StreamSink sink) {
    for (Codec codec : decision.codecs()) {
      long memory =
          codec.streamMemory(exchange.facts().use(), length < 0 ? Long.MAX_VALUE : length);
      Lease lease = Budget.tryTake(memory + Math.max(atHand, WORKING_ROOM));
      if (lease != null) {
        lease.resize(memory);
        return new StreamedBody(exchange, codec, lease, exchange.isHead() ? -1 : length, sink);
      }
    }
    return null;
  }

  /** Sends the head. */
  Future<Void> start() {
    Scope.of(wire.context());
    sink.exceptionHandler(stream::abort);
    sink.handedOver().onComplete(done -> encoderLease.close());
    stream.outcome().onComplete(outcome -> finish(outcome.cause()));
    try {
      exchange.label(codec);
      exchange.head().chunk();
      Future<Void> head = wire.sendHead();
      stream.start();
      wire.watch(this);
      return head;
    } catch (RuntimeException e) {
      stream.abort(e);
      return Future.failedFuture(e);
    }
  }

  Future<Void> outcome() {
    return stream.outcome();
  }

  Future<Void> write(Bytes chunk) {
    if (!wire.isHttp1() && wire.hasLostItsClient()) {
      abandon(new HttpClosedException("Stream was closed"));
    }
    synchronized (wire.lock()) {
      if (hasAllItDeclared()) {
        return stream.outcome().failed() ? stream.outcome() : Future.succeededFuture();
      }
      Bytes wanted = chunk;
      if (wire.isHttp1() && declaredLength >= 0) {
        // The client would read no further.
        wanted = chunk.slice(0, (int) Math.min(chunk.length(), declaredLength - length.get()));
      }
      length.addAndGet(wanted.length());
      if (hasAllItDeclared()) {
        endUnlessTheApplicationDoes();
      }
      return stream.write(wanted);
    }
  }

  /** Ends the application's response, whose end callbacks have run when this returns. */
  Future<Void> endAhead(Bytes last) {
    exchange.head().holdTrailers();
    Runnable endCallbacks = wire.ending().ahead();
    write(last);
    Future<Void> ended = end();
    stream.outcome().onFailure(cause -> wire.ending().onceClosed());
    endCallbacks.run();
    return ended;
  }

  /** Nothing holds the rest back now: encoded, it takes less room than it does in the queue. */
  Future<Void> end() {
    Promise<Void> ended = VertxBridge.INSTANCE.promise(wire.context());
    if (declaredLength >= 0 && length.get() != declaredLength && !stream.outcome().failed()) {
      // The new framing would hide what the declared length lets a client see.
      wire.catchUp()
          .onComplete(
              done -> {
                abandon(new IllegalStateException("The body is not of its declared length"));
                ended.complete();
                wire.breakOff();
              });
    } else {
      stream.outcome().onComplete(ended::handle);
      // On the event loop, or it could overtake a close that this thread asked for before.
      wire.onLoop(this::endStream);
      wire.tolerateHalfCloseUntil(sink.handedOver());
    }
    return ended.future();
  }

  Future<Void> flush() {
    synchronized (wire.lock()) {
      return ending ? stream.outcome() : stream.flush().compose(handed -> sink.lastWrite());
    }
  }

  boolean writeQueueFull() {
    if (hasAllItDeclared()) {
      return false;
    }
    return stream.outcome().failed() ? wire.writeQueueFull() : stream.writeQueueFull();
  }

  void setWriteQueueMaxSize(int maxSize) {
    stream.setWriteQueueMaxSize(maxSize);
  }

  /** As in Vert.x, no drain follows a close. */
  void onDrain(Runnable drained) {
    stream.drainHandler(
        none -> {
          if (!stream.outcome().failed()) {
            drained.run();
          }
        });
  }

  @Override
  public Future<Void> catchUp() {
    if (hasAllItDeclared()) {
      endStream();
    }
    if (ending || stream.outcome().isComplete()) {
      return sink.handedOver();
    }
    sink.hurry(1);
    return stream
        .flush(Promise.promise())
        .onComplete(
            done -> {
              sink.hurry(-1);
              // There a close is final, and no end may follow it. On HTTP/2 it may be a graceful
              // one.
              if (wire.isHttp1()) {
                abandon(new HttpClosedException("Connection was closed"));
              }
            });
  }

  @Override
  public void abandon(Throwable cause) {
    abandoned = true;
    if (sink.isEnding()) {
      // The close may be the very one that ends the body: the real end has the outcome.
      sink.close();
    } else {
      stream.abort(cause);
    }
  }

  /** Gives the body up, and breaks the response off. */
  void abort(Throwable cause) {
    stream.abort(cause);
  }

  private boolean hasAllItDeclared() {
    return wire.isHttp1() && length.get() == declaredLength;
  }

  /** Such a body is whole to the client without an {@code end}, so ours must be too. */
  @SuppressWarnings("FutureReturnValueIgnored") // The stream has the outcome.
  private void endUnlessTheApplicationDoes() {
    wire.loop()
        .schedule(() -> wire.dispatch(this::endStream), END_GRACE_MILLIS, TimeUnit.MILLISECONDS);
  }

  private void endStream() {
    synchronized (wire.lock()) {
      if (!ending) {
        ending = true;
        sink.hurry(1);
        stream.end();
      }
    }
  }

  private void finish(@Nullable Throwable failure) {
    sink.close();
    wire.unwatch();
    if (abandoned) {
      return;
    }
    if (failure instanceof EncodingException && !wire.closed()) {
      exchange.fail(failure);
    } else if (failure != null) {
      wire.breakOff();
    } else if (wire.request().version() == HttpVersion.HTTP_1_0 && !exchange.isHead()) {
      // With neither a length nor chunks, only a close ends the body, keep-alive or not.
      wire.request().connection().close();
    }
  }

  private static Codec streamCodec(Exchange exchange, Codec codec) {
    if (exchange.isHead()) {
      return new OutputStreamCodec(codec.name(), out -> OutputStream.nullOutputStream());
    }
    Padding padding = exchange.rules().padding();
    return padding == null ? codec : padding.streams(codec);
  }
}
