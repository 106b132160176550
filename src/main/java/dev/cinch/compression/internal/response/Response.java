package dev.cinch.compression.internal.response;

import static java.util.Objects.requireNonNull;

import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.decide.Decision;
import dev.cinch.compression.internal.decide.Negotiation;
import dev.cinch.compression.internal.decide.Rules;
import dev.cinch.compression.internal.files.FileSource;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.lang.reflect.Method;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The response as the application sees it: its one state, and the choice of its path. It keeps the
 * contract of {@link HttpServerResponse} while the real one runs behind. See {@link Wire} for the
 * lock order.
 */
public final class Response {
  private enum State {
    /** The head can still change. */
    OPEN,
    /** The head is fixed, and the first writes wait to see whether the end follows soon. */
    GATHERING,
    /** Every call goes to the real response. */
    PLAIN,
    /** Writes go through an encoder. */
    STREAMING,
    /** {@code end} has brought the whole body, and the headers-end callback is running. */
    WHOLE,
    /** {@code sendFile} has brought the whole body, and we are sending it. */
    FILE,
    /** Nothing more can reach the client, and the application has yet to call {@code end}. */
    BROKEN,
    ENDED
  }

  private final Wire wire;
  private final Head head;
  private final Drain drain = new Drain(this::ended);

  private volatile State state = State.OPEN;
  private volatile @Nullable Exchange exchange;
  private @Nullable Gathered gathered;
  private volatile @Nullable StreamedBody stream;
  private @Nullable Throwable whyBroken;
  private long toEncode;

  public Response(HttpServerRequest request) {
    this.wire = new Wire(request);
    this.head = new Head(wire);
  }

  /** Switches compression off for the response of this context. */
  public static void disable(RoutingContext ctx) {
    ctx.put(Exchange.DISABLED, true);
  }

  /** As {@link #disable}, until another handler takes over. */
  public void suspend() {
    Exchange current = exchange;
    if (current != null && state == State.OPEN) {
      current.suspend();
    }
  }

  /** Applies a handler's rules in place of any before; returns null if it is too late for that. */
  public @Nullable Negotiation takeOver(
      RoutingContext ctx, Rules rules, @Nullable BodyCache cache) {
    if (state != State.OPEN || wire.headWritten()) {
      return null;
    }
    Exchange next = new Exchange(ctx, wire, head, rules, cache, exchange);
    exchange = next;
    return next.negotiation();
  }

  public boolean headWritten() {
    return switch (state) {
      case OPEN, WHOLE -> wire.headWritten();
      default -> true;
    };
  }

  public boolean ended() {
    return switch (state) {
      case OPEN, PLAIN -> wire.ended();
      case GATHERING, STREAMING, BROKEN -> false;
      // On HTTP/2 Vert.x pipes a file into the response, which ends with the pipe.
      case FILE -> wire.isHttp1() || wire.ended();
      case WHOLE, ENDED -> true;
    };
  }

  public boolean closed() {
    return wire.closed() || (state == State.ENDED && wire.isLastOnItsConnection());
  }

  /**
   * Counts the application's bytes while the encoder holds them back, since Quarkus takes 0 for an
   * empty body; and the encoded ones once the real response has ended, for access logs.
   */
  public long bytesWritten() {
    synchronized (wire.lock()) {
      return toEncode == 0 || (ended() && wire.ended()) ? wire.bytesWritten() : toEncode;
    }
  }

  public Future<Void> writeHead() {
    synchronized (wire.lock()) {
      requireOpenHead();
      if (!head.frame(true) || !fixHead()) {
        return wire.writeHead();
      }
      return commit(0);
    }
  }

  public Future<Void> write(Buffer chunk) {
    synchronized (wire.lock()) {
      requireOpenBody();
      // Without framing the write goes on to the real response, which throws as it always does.
      if (state == State.OPEN && head.frame(false) && fixHead()) {
        wire.watch(requireNonNull(gathered));
      }
      Gathered waiting = gatherer(chunk.length());
      if (waiting != null) {
        return waiting.add(take(chunk));
      }
      if (state == State.BROKEN) {
        return refuse(chunk);
      }
      if (state == State.STREAMING) {
        return requireNonNull(stream).write(take(chunk));
      }
    }
    return wire.write(chunk);
  }

  public Future<Void> end(@Nullable Buffer chunk) {
    Supplier<Future<Void>> ending;
    synchronized (wire.lock()) {
      requireOpenBody();
      ending = state == State.OPEN && !wire.headWritten() ? endWhole(chunk) : endStream(chunk);
      if (state != State.PLAIN) {
        state = State.ENDED;
      }
    }
    return ending.get();
  }

  public Future<Void> sendFile(Object file, long offset, long length) {
    requireOpenBody();
    if (state != State.OPEN && state != State.PLAIN) {
      throw new IllegalStateException("Head already written");
    }
    Vertx vertx = wire.context().owner();
    Exchange current = exchange;
    FileSource source =
        current == null || headWritten()
            ? null
            : FileSource.open(vertx, file, offset, length, current::hasCached);
    if (source == null) {
      return wire.sendFile(file, offset, length);
    }
    if (wire.isHttp1() || source.name() == null) {
      return sendFile(source, file);
    }
    // On HTTP/2 Vert.x opens the file in the background, and the head stays open until then.
    Promise<Void> opened = VertxBridge.INSTANCE.promise(wire.context());
    wire.context().runOnContext(later -> opened.complete());
    return opened.future().compose(now -> sendFile(source, file));
  }

  public Future<Void> flush() {
    synchronized (wire.lock()) {
      StreamedBody current = commitNow();
      return current == null ? Future.succeededFuture() : current.flush();
    }
  }

  public boolean writeQueueFull() {
    synchronized (wire.lock()) {
      requireUnended();
      boolean full = isFull();
      drain.owe(full && state != State.OPEN && state != State.PLAIN);
      return full;
    }
  }

  public void setWriteQueueMaxSize(int maxSize) {
    synchronized (wire.lock()) {
      requireUnended();
      drain.maxSize(maxSize);
      if (stream != null) {
        stream.setWriteQueueMaxSize(maxSize);
      }
      if (!wire.ended()) {
        wire.setWriteQueueMaxSize(maxSize);
      }
    }
  }

  public void drainHandler(@Nullable Handler<Void> handler) {
    synchronized (wire.lock()) {
      if (handler != null) {
        requireUnended();
      }
      drain.handler(handler);
      if (stream == null && state != State.BROKEN) {
        wire.drainHandler(handler);
      }
      if (handler != null && drain.isOwed() && !isFull()) {
        // Our queue drained between a worker's look at it and this call.
        wire.context().runOnContext(later -> drain.signal());
      }
    }
  }

  public void headersEndHandler(@Nullable Handler<Void> handler) {
    synchronized (wire.lock()) {
      if (state == State.OPEN) {
        head.onEnd(handler);
      }
    }
  }

  public void afterHeadersEnd(Runnable task) {
    synchronized (wire.lock()) {
      if (state == State.OPEN) {
        head.afterEnd(task);
      }
    }
  }

  public void setCallback(Callback callback, @Nullable Handler<?> handler) {
    synchronized (wire.lock()) {
      if (handler != null && callback != Callback.BODY_END) {
        requireUnended();
      }
      wire.callbacks().set(callback, handler);
    }
  }

  public MultiMap headers() {
    return wire.headers();
  }

  public MultiMap trailers() {
    synchronized (wire.lock()) {
      return head.trailers(ended());
    }
  }

  /**
   * Returns false where the body was whole at its declared length, which leaves no place for any.
   */
  public boolean takesTrailers() {
    requireUnended();
    trailers();
    return state == State.OPEN || !wire.ended();
  }

  public boolean isMultiplexed() {
    return !wire.isHttp1();
  }

  /** On HTTP/2 a custom frame sends the head, which must be decided by then. */
  public void beforeCustomFrame() {
    synchronized (wire.lock()) {
      requireUnended();
      if (state == State.OPEN) {
        fixHead();
      }
      commit(0);
    }
  }

  /**
   * The application is breaking the response off. Returns null if that can be passed on now, and
   * otherwise what completes once the bytes before it have been.
   */
  public @Nullable Future<Void> beforeReset() {
    synchronized (wire.lock()) {
      commit(0);
      if (state == State.STREAMING) {
        breakOff(new HttpClosedException("Response was reset"));
      }
      // On HTTP/1.x a reset is a close, which the connection holds back by itself.
      return wire.isHttp1() || state == State.OPEN || state == State.PLAIN ? null : wire.catchUp();
    }
  }

  /** Passes a call on to the real response as it is. A fluent one gives {@code fluent}. */
  public @Nullable Object forward(Method method, Object[] args, Object fluent) {
    return wire.call(method, args, fluent);
  }

  public void requireOpenHead() {
    if (state != State.OPEN && state != State.WHOLE) {
      throw new IllegalStateException("Response head already sent");
    }
  }

  public void requireUnended() {
    if (state != State.OPEN && ended()) {
      throw new IllegalStateException("Response has already been written");
    }
  }

  private void requireOpenBody() {
    if (state == State.WHOLE || state == State.FILE || state == State.ENDED) {
      throw new IllegalStateException("Response has already been written");
    }
  }

  /** Fixes the head of a stream, and returns true if it is now gathering. */
  private boolean fixHead() {
    head.end();
    Decision decision = wire.headWritten() ? null : decide(head.declaredLength());
    state = decision == null ? State.PLAIN : State.GATHERING;
    if (decision != null) {
      head.hold();
      gathered = new Gathered(requireNonNull(exchange), decision, drain, this::commitNow);
    }
    return decision != null;
  }

  /** Returns null if the body goes out as it is. */
  private @Nullable Decision decide(long length) {
    Exchange current = exchange;
    Decision decision = current == null ? null : current.decide(length);
    return decision == null || decision.skip() != null ? null : decision;
  }

  /** Returns what gathers so many more bytes; if nothing does, the path has been chosen. */
  private @Nullable Gathered gatherer(int length) {
    if (gathered != null && !gathered.hasRoomFor(length)) {
      commit(length);
    }
    return gathered;
  }

  private @Nullable StreamedBody commitNow() {
    commit(0);
    return stream;
  }

  /** Chooses the path of a body that is gathering, with so many more bytes about to follow. */
  private Future<Void> commit(int following) {
    Gathered waiting = gathered;
    if (waiting == null) {
      return Future.succeededFuture();
    }
    gathered = null;
    Exchange current = requireNonNull(exchange);
    Bytes first = waiting.take();
    StreamedBody opened = waiting.tryToStream((long) first.length() + following);
    Future<Void> headSent;
    Future<Void> written;
    if (opened != null) {
      state = State.STREAMING;
      stream = opened;
      opened.setWriteQueueMaxSize(drain.maxSize());
      opened.onDrain(drain::signal);
      headSent = opened.start();
      written = opened.write(first);
    } else if (current.allowsPlain()) {
      state = State.PLAIN;
      toEncode = 0;
      wire.unwatch();
      headSent = wire.write(Buffers.wrap(first));
      written = headSent;
      if (first.length() >= drain.maxSize()) {
        written.onSuccess(done -> wire.context().runOnContext(later -> drain.signal()));
      }
    } else {
      breakOff(current.unavailable());
      wire.ending().earlyAndClose();
      headSent = refuse(null);
      written = headSent;
    }
    // In a later turn, since the writer's listeners must not run under the connection's lock.
    wire.loop().execute(() -> waiting.settleWith(written));
    return headSent;
  }

  private Supplier<Future<Void>> endWhole(@Nullable Buffer chunk) {
    state = State.WHOLE;
    Decision decision;
    try {
      decision = decide(head.end(chunk == null ? 0 : chunk.length()));
    } catch (RuntimeException | Error e) {
      // An error page comes next.
      state = State.OPEN;
      throw e;
    }
    if (decision == null) {
      return () -> wire.end(chunk);
    }
    Bytes body = take(chunk);
    return () -> WholeBody.send(requireNonNull(exchange), decision, body, false);
  }

  private Supplier<Future<Void>> endStream(@Nullable Buffer chunk) {
    int length = chunk == null ? 0 : chunk.length();
    if (gathered != null && gathered.wouldEndOffItsLength(length)) {
      commit(length);
    }
    Gathered waiting = gatherer(length);
    if (waiting != null) {
      gathered = null;
      return waiting.endWith(take(chunk));
    }
    if (state == State.STREAMING) {
      Bytes last = take(chunk);
      return () -> requireNonNull(stream).endAhead(last);
    }
    if (state == State.BROKEN) {
      Future<Void> refused = refuse(chunk);
      return () -> {
        Runnable endCallbacks = wire.ending().ahead();
        wire.ending().onceClosed();
        endCallbacks.run();
        return refused;
      };
    }
    return () -> wire.end(chunk);
  }

  private Future<Void> sendFile(FileSource asked, Object file) {
    Exchange current = requireNonNull(exchange);
    FileSource source = asked;
    Decision decision = null;
    try {
      synchronized (wire.lock()) {
        requireOpenHead();
        current.facts().nameFile(asked);
        source = Ranges.wholeIfResumed(current, asked);
        decision = decide(head.end(source.length()));
        state = decision == null ? State.PLAIN : State.FILE;
      }
    } finally {
      if (decision == null) {
        source.close();
      }
    }
    return decision == null
        ? wire.sendFile(file, source.offset(), source.length())
        : FileBody.send(current, decision, source);
  }

  private Bytes take(@Nullable Buffer chunk) {
    Bytes bytes = chunk == null ? Bytes.EMPTY : Buffers.consume(chunk);
    toEncode += bytes.length();
    return bytes;
  }

  private void breakOff(Throwable cause) {
    state = State.BROKEN;
    whyBroken = cause;
  }

  /** Fails later, as a socket does: a pipe that saw it now would end the response in mid-call. */
  private Future<Void> refuse(@Nullable Buffer chunk) {
    if (chunk != null) {
      Buffers.discard(chunk);
    }
    Promise<Void> refused = VertxBridge.INSTANCE.promise(wire.context());
    Throwable cause = requireNonNull(whyBroken);
    wire.context().runOnContext(later -> refused.fail(cause));
    return refused.future();
  }

  private boolean isFull() {
    return switch (state) {
      case GATHERING -> requireNonNull(gathered).isFull();
      case STREAMING -> requireNonNull(stream).writeQueueFull();
      default -> wire.writeQueueFull();
    };
  }
}
