package dev.cinch.compression.internal.intercept;

import static dev.cinch.http.HeaderNames.Representation.CONTENT_TYPE;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.OutputStreamCodec;
import dev.cinch.compression.internal.codec.Padding;
import dev.cinch.compression.internal.decide.Decision;
import dev.cinch.compression.internal.decide.MediaTypes;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.compression.internal.transform.EncoderSlot;
import dev.cinch.compression.internal.transform.EncodingException;
import dev.cinch.compression.internal.transform.EncodingStream;
import dev.cinch.internal.Events;
import dev.cinch.internal.vertx.VertxBridge;
import dev.cinch.metrics.SkipReason;
import io.netty.util.concurrent.EventExecutor;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import java.io.OutputStream;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A body that is encoded as it is written. Its head waits for the end of the event-loop turn, since
 * a body that ends by then can be judged by its real size and encoded whole.
 */
final class StreamedBody implements Body {
  // Another thread has no turn; this is long enough for its next line to run.
  private static final long OFF_LOOP_GRACE_MILLIS = 3;
  // A response has one slot for each callback, which an earlier handler may hold unseen. So a
  // client that leaves a quiet stream is noticed by looking; any write notices it at once.
  static final long CLOSE_CHECK_MILLIS = 250;
  private static final int MAX_DIVERTED = 1024 * 1024;

  private final Exchange exchange;
  private final Decision decision;
  private final HttpServerResponse real;
  private final EventExecutor loop;
  private final EncodingStream stream;
  private final long declaredLength;
  private final Object lock;
  private boolean committed;
  private boolean commitScheduled;
  private volatile boolean abandoned;

  StreamedBody(Exchange exchange, Decision decision, long declaredLength) {
    this.exchange = exchange;
    this.decision = decision;
    this.real = exchange.real();
    this.loop = VertxBridge.INSTANCE.eventLoop(exchange.context());
    this.declaredLength = declaredLength;
    this.lock = exchange.request().connection();
    Codec.Use use =
        MediaTypes.isEventStream(real.headers().get(CONTENT_TYPE))
            ? Codec.Use.EVENTS
            : Codec.Use.BULK;
    this.stream =
        new EncodingStream(
            exchange.context(),
            new EncoderSlot(
                streamCodec(exchange, decision.codec()),
                use,
                exchange.isHead() ? Events.NONE : exchange.rules().events()),
            real);
  }

  @Override
  public Future<Void> write(Buffer chunk) {
    return write(Buffers.consume(chunk));
  }

  Future<Void> write(Bytes chunk) {
    checkClosed();
    commitAfterThisTurn();
    return stream.write(chunk);
  }

  @Override
  public Future<Void> end(@Nullable Buffer chunk) {
    boolean whole;
    synchronized (lock) {
      if (chunk != null) {
        stream.write(chunk);
      }
      if (stream.length() < declaredLength && !exchange.isHead()) {
        // The new framing would hide what the declared length lets a client see.
        abandon(
            new IllegalStateException(
                "The body ended after "
                    + stream.length()
                    + " of its "
                    + declaredLength
                    + " bytes"));
        exchange.breakOff();
      }
      whole = !committed && stream.length() <= MAX_DIVERTED && !stream.outcome().isComplete();
      if (!whole) {
        commit();
      }
      committed = true;
    }
    return whole
        ? stream.divert(this::sendWhole)
        : stream.end().onFailure(cause -> exchange.endOnceClosed());
  }

  @Override
  public Future<Void> writeHead() {
    return commit();
  }

  @Override
  public Future<Void> flush() {
    commit();
    return stream.flush();
  }

  @Override
  public boolean writeQueueFull() {
    return stream.writeQueueFull();
  }

  @Override
  public void drainHandler(@Nullable Handler<Void> handler) {
    stream.drainHandler(handler);
  }

  @Override
  public void setWriteQueueMaxSize(int maxSize) {
    stream.setWriteQueueMaxSize(maxSize);
  }

  @Override
  public void abandon(Throwable cause) {
    abandoned = true;
    stream.abort(cause);
  }

  private static Codec streamCodec(Exchange exchange, Codec codec) {
    if (exchange.isHead()) {
      return new OutputStreamCodec(codec.name(), out -> OutputStream.nullOutputStream());
    }
    Padding padding = exchange.rules().padding();
    return padding == null ? codec : padding.streams(codec);
  }

  private Future<Void> sendWhole(Bytes body) {
    if (exchange.isTooSmall(Math.max(body.length(), declaredLength))) {
      exchange.skip(body.length() == 0 ? SkipReason.NO_BODY : SkipReason.TOO_SMALL);
      return real.end(Buffers.wrap(body));
    }
    return WholeBody.send(exchange, decision, body);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // commit() reports through the stream.
  private void commitAfterThisTurn() {
    synchronized (lock) {
      if (committed || commitScheduled) {
        return;
      }
      commitScheduled = true;
    }
    Runnable commit = () -> VertxBridge.INSTANCE.dispatch(exchange.context(), this::commit);
    if (loop.inEventLoop()) {
      loop.execute(commit);
    } else {
      loop.schedule(commit, OFF_LOOP_GRACE_MILLIS, TimeUnit.MILLISECONDS);
    }
  }

  private Future<Void> commit() {
    synchronized (lock) {
      if (committed || stream.outcome().isComplete()) {
        return Future.succeededFuture();
      }
      committed = true;
      ScheduledFuture<?> closeCheck =
          loop.scheduleWithFixedDelay(
              this::checkClosed, CLOSE_CHECK_MILLIS, CLOSE_CHECK_MILLIS, TimeUnit.MILLISECONDS);
      stream
          .outcome()
          .onComplete(
              outcome -> {
                closeCheck.cancel(false);
                finish(outcome.cause());
              });
      try {
        exchange.label(decision.codec());
        // Unlike writeHead(), an empty write needs no declared length on HTTP/1.0.
        Future<Void> head = real.setChunked(true).write(Buffer.buffer());
        stream.start();
        return head;
      } catch (RuntimeException e) {
        stream.abort(e);
        return Future.failedFuture(e);
      }
    }
  }

  private void finish(@Nullable Throwable failure) {
    if (abandoned) {
      return;
    }
    if (failure instanceof EncodingException && !Exchange.isClosed(exchange.request())) {
      exchange.fail(failure);
    } else if (failure != null) {
      exchange.breakOff();
    } else if (exchange.request().version() == HttpVersion.HTTP_1_0 && !exchange.isHead()) {
      // With neither a length nor chunks, only a close ends the body, keep-alive or not.
      exchange.request().connection().close();
    }
  }

  private void checkClosed() {
    // A response also counts as closed once it has ended; then its last write tells the outcome.
    if (Exchange.isClosed(exchange.request()) && !real.ended()) {
      stream.abort(new HttpClosedException("Connection was closed"));
    }
  }
}
