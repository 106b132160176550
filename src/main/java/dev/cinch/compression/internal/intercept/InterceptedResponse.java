package dev.cinch.compression.internal.intercept;

import static dev.cinch.http.HeaderNames.Representation.CONTENT_ENCODING;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_LENGTH;

import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.decide.Decision;
import dev.cinch.compression.internal.decide.Rules;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.http.Fields;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.streams.ReadStream;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the contract of {@link HttpServerResponse} while the real response runs behind what the
 * application has written. State changes hold the connection's lock, as the real response and
 * Quarkus do: a second lock could deadlock against it.
 */
final class InterceptedResponse {
  private final HttpServerRequest request;
  private final HttpServerResponse real;
  private final Object lock;
  private final Head head;
  private final AtomicLong toEncode = new AtomicLong();
  private volatile @Nullable Exchange exchange;
  private volatile Body body;
  private volatile boolean headWritten;
  private volatile boolean ended;

  private volatile Future<Void> sent = Future.succeededFuture();
  private @Nullable Handler<Void> drainHandler;
  private int writeQueueMaxSize;

  InterceptedResponse(HttpServerRequest request) {
    this.request = request;
    this.real = request.response();
    this.lock = request.connection();
    this.head = new Head(request);
    this.body = new PlainBody(real);
  }

  HttpServerResponse real() {
    return real;
  }

  /** Applies a handler's rules in place of any before; returns null if it is too late for that. */
  @Nullable Exchange takeOver(RoutingContext ctx, Rules rules, @Nullable BodyCache cache) {
    if (ended() || headWritten()) {
      breakOffIfFailed();
      return null;
    }
    exchange = new Exchange(ctx, request, rules, cache, exchange);
    return exchange;
  }

  boolean headWritten() {
    return headWritten || real.headWritten();
  }

  boolean closed() {
    return Exchange.isClosed(request);
  }

  boolean ended() {
    return ended || real.ended();
  }

  /**
   * Counts the application's bytes while the encoder holds them back, since Quarkus takes 0 for an
   * empty body; and the encoded ones once the response has ended, for access logs.
   */
  long bytesWritten() {
    return real.ended() || toEncode.get() == 0 ? real.bytesWritten() : toEncode.get();
  }

  Future<Void> writeHead() {
    synchronized (lock) {
      requireOpenHead();

      if (isMultiplexed() || head.frame()) {
        openStream();
      }
      return body.writeHead();
    }
  }

  Future<Void> write(Buffer chunk) {
    synchronized (lock) {
      requireOpenBody();
      // Without framing the write goes on to the real response, which throws as it always does.
      if (!headWritten() && (request.version() != HttpVersion.HTTP_1_1 || head.frame())) {
        openStream();
      }
      if (body instanceof StreamedBody) {
        toEncode.addAndGet(chunk.length());
      }
      return body.write(chunk);
    }
  }

  Future<Void> end(@Nullable Buffer chunk) {
    Exchange current = exchange;
    Decision decision = null;
    synchronized (lock) {
      requireOpenBody();
      if (!headWritten()) {
        decision = decide(head.end(chunk == null ? 0 : chunk.length()));
      } else if (breakOffIfFailed()) {
        if (chunk != null) {
          Buffers.discard(chunk);
        }
        return sent;
      }
      ended = true;
      if (chunk != null && (decision != null || body instanceof StreamedBody)) {
        toEncode.addAndGet(chunk.length());
      }
    }
    sent =
        current == null || decision == null
            ? body.end(chunk)
            : WholeBody.send(
                current, decision, chunk == null ? Bytes.EMPTY : Buffers.consume(chunk));
    return sent;
  }

  Future<Void> send(ReadStream<Buffer> source) {
    if (!real.headers().contains(CONTENT_LENGTH)) {
      requireOpenHead();
      real.setChunked(true);
    }
    Exchange current = exchange;
    // A pipe ends its target even when the source fails, which would pass a short body as whole.
    return source
        .pipe()
        .endOnFailure(current == null)
        .to(ResponseProxy.of(this))
        .onFailure(
            cause -> {
              if (current != null && !ended()) {
                breakOff(current, cause);
              }
            });
  }

  Future<Void> sendFile(Object file, long offset, long length) {
    Exchange current = exchange;
    FileSource source =
        current == null ? null : FileSource.open(current.context().owner(), file, offset, length);
    Decision decision = null;
    try {
      decision = fixFileHead(file, source);
    } finally {
      if (decision == null && source != null) {
        source.close();
      }
    }
    if (current == null || source == null || decision == null) {
      return FileSource.sendPlain(real, file, offset, length);
    }
    sent = FileBody.send(current, decision, source).onFailure(cause -> reopenIfUnsent());
    return sent;
  }

  Future<Void> flush() {
    synchronized (lock) {
      return ended() ? sent : body.flush();
    }
  }

  boolean writeQueueFull() {
    requireOpenBody();
    return body.writeQueueFull();
  }

  HttpServerResponse setWriteQueueMaxSize(int maxSize) {
    synchronized (lock) {
      requireOpenBody();
      writeQueueMaxSize = maxSize;
      body.setWriteQueueMaxSize(maxSize);
    }
    return real;
  }

  HttpServerResponse drainHandler(@Nullable Handler<Void> handler) {
    synchronized (lock) {
      if (handler != null) {
        requireOpenBody();
      }
      drainHandler = handler;
      body.drainHandler(handler);
    }
    return real;
  }

  HttpServerResponse headersEndHandler(@Nullable Handler<Void> handler) {
    synchronized (lock) {
      head.onEnd(handler);
    }
    return real;
  }

  /** The real response may end on the event loop, where a worker's callback must not run. */
  @Nullable Handler<Void> onContext(@Nullable Handler<Void> handler) {
    Context context = VertxBridge.INSTANCE.context(request);
    if (handler == null || context.isEventLoopContext()) {
      return handler;
    }
    return none -> VertxBridge.INSTANCE.emit(context, handler);
  }

  /** On HTTP/2 a custom frame sends the head, which must be decided by then. */
  void beforeCustomFrame() {
    if (isMultiplexed()) {
      synchronized (lock) {
        requireOpenBody();
        if (!real.headWritten()) {
          (headWritten ? body : openStream()).writeHead();
        }
      }
    }
  }

  /** Tells whether the application has ended an HTTP/1.x response that is still being encoded. */
  boolean isFinishing() {
    return ended && !real.ended() && !isMultiplexed();
  }

  void closeWhenSent() {
    sent.onComplete(done -> request.connection().close());
  }

  void abandon() {
    body.abandon(new HttpClosedException("Response was reset"));
  }

  void requireOpenHead() {
    if (headWritten) {
      // If an error page is on its way, this exception will stop it and leave the client waiting.
      breakOffIfFailed();
      throw new IllegalStateException("Response head already sent");
    }
  }

  void requireOpenBody() {
    if (ended) {
      throw new IllegalStateException("Response has already been written");
    }
  }

  private boolean isMultiplexed() {
    return !Exchange.isHttp1(request);
  }

  private Body openStream() {
    Exchange current = exchange;
    head.end();
    long declared = Fields.contentLength(real.headers());
    Decision decision = decide(declared);
    if (current != null && decision != null) {
      body = new StreamedBody(current, decision, declared);
      body.drainHandler(drainHandler);
      if (writeQueueMaxSize > 0) {
        body.setWriteQueueMaxSize(writeQueueMaxSize);
      }
    }
    return body;
  }

  private @Nullable Decision fixFileHead(Object file, @Nullable FileSource source) {
    synchronized (lock) {
      requireOpenBody();
      if (body instanceof StreamedBody) {
        throw new IllegalStateException("Head already written");
      }
      if (source == null || headWritten()) {
        return null;
      }
      FileSource.nameType(file, real.headers());
      Decision decision = decide(head.end(source.length()));
      // A plain file is the real response's to send, and to keep the state of.
      ended = decision != null;
      headWritten = ended;
      return decision;
    }
  }

  /** Returns null if the body goes out as it is. */
  private @Nullable Decision decide(long length) {
    Exchange current = exchange;
    Decision decision = current == null ? null : current.decide(length);
    headWritten = true;
    return decision == null || decision.skip() != null ? null : decision;
  }

  private boolean breakOffIfFailed() {
    Exchange current = exchange;
    if (current == null || ended() || !current.failedMidBody()) {
      return false;
    }
    breakOff(
        current, new IllegalStateException("The request failed after a part of the body was sent"));
    return true;
  }

  private void breakOff(Exchange current, Throwable cause) {
    ended = true;
    sent = Future.failedFuture(cause);
    body.abandon(cause);
    current.breakOff();
    current.endOnceClosed();
  }

  /** A file that could not be read leaves the response free for an error page. */
  private void reopenIfUnsent() {
    synchronized (lock) {
      if (!real.headWritten()) {
        real.headers().remove(CONTENT_LENGTH).remove(CONTENT_ENCODING);
        headWritten = false;
        ended = false;
      }
    }
  }
}
