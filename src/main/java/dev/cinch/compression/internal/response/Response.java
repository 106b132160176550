package dev.cinch.compression.internal.response;

import dev.cinch.compression.internal.body.BufferBody;
import dev.cinch.compression.internal.body.EncodingPlan;
import dev.cinch.compression.internal.body.FileBody;
import dev.cinch.compression.internal.body.FileSource;
import dev.cinch.compression.internal.body.StreamBody;
import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.decide.Negotiation;
import dev.cinch.compression.internal.decide.Rules;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.compression.internal.wire.Callback;
import dev.cinch.compression.internal.wire.Completion;
import dev.cinch.compression.internal.wire.RealResponse;
import dev.cinch.http.FieldLists;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The response as the application sees it. It keeps the contract of {@link HttpServerResponse}
 * while the real one runs behind.
 */
public final class Response {
  private enum State {
    /** The head can still change. */
    OPEN,
    /** Every call goes to the real response, which alone knows its state. */
    PLAIN,
    /** Writes go to a {@link StreamBody}. */
    STREAM,
    /** {@code end} has brought the whole body, and the headers-end callback is running. */
    ENDING,
    /** We are sending a file that Vert.x would pipe, so the response ends only with the file. */
    PIPING,
    ENDED
  }

  private final RealResponse real;
  private final Completion completion;
  private final Head head;

  private volatile State state = State.OPEN;
  private volatile @Nullable ResponseDecider decider;
  private volatile @Nullable StreamBody stream;
  private long toEncode;
  private int maxQueueSize;

  public Response(HttpServerRequest request) {
    this.real = new RealResponse(request);
    this.completion = new Completion(real);
    this.head = new Head(real);
  }

  /** Switches compression off for the response of this context. */
  public static void disable(RoutingContext ctx) {
    ctx.put(ResponseDecider.DISABLED, true);
  }

  /** Has the response of this context compressed whatever its media type. */
  public static void allowAnyType(RoutingContext ctx) {
    ctx.put(ResponseDecider.ANY_TYPE, true);
  }

  /** As {@link #disable(RoutingContext)}, until another handler takes over. */
  public void suspend() {
    ResponseDecider current = decider;
    if (current != null) {
      current.suspend();
    }
  }

  /** Applies a handler's rules in place of any before; returns null if it is too late for that. */
  public @Nullable Negotiation takeOver(
      RoutingContext ctx, Rules rules, @Nullable BodyCache cache) {
    if (state != State.OPEN || real.headWritten()) {
      return null;
    }
    ResponseDecider next = new ResponseDecider(ctx, real, rules, cache, decider);
    decider = next;
    return next.negotiation();
  }

  /** For the calls that need nothing of us. */
  public RealResponse real() {
    return real;
  }

  public boolean headWritten() {
    return holdsTheHead() || real.headWritten();
  }

  public boolean ended() {
    return switch (state) {
      case OPEN, PLAIN -> real.ended();
      case STREAM -> false;
      case PIPING -> completion.hasApplicationEnded() || real.ended();
      case ENDING, ENDED -> true;
    };
  }

  public boolean closed() {
    return real.closed()
        || completion.hasReportedAClose()
        || (state == State.ENDED && isLastOnItsConnection());
  }

  /**
   * Counts the application's bytes while the encoder holds them back, since Quarkus takes 0 for an
   * empty body; and the encoded ones once the real response has ended, for access logs.
   */
  public long bytesWritten() {
    synchronized (real.lock()) {
      boolean realCounts = toEncode == 0 || state == State.PLAIN || (ended() && real.ended());
      return realCounts ? real.bytesWritten() : toEncode;
    }
  }

  public Future<Void> writeHead() {
    Future<Void> sent =
        lockedOnHttp1(
            () -> {
              requireOpenHead();
              if (state == State.OPEN && head.frame(true)) {
                beginStream();
              }
              return commit();
            });
    return sent == null ? real.writeHead() : sent;
  }

  public Future<Void> write(Buffer chunk) {
    beforeWrite(chunk);
    StreamBody body;
    Future<Void> written;
    synchronized (real.lock()) {
      requireOpenBody();
      // Without framing the write goes on to the real response, which throws as it always does.
      if (state == State.OPEN && head.frame(false)) {
        beginStream();
      }
      body = streamFor(chunk);
      written = body == null ? null : give(body, chunk);
    }
    if (body == null || written == null) {
      return real.write(chunk);
    }
    body.afterWrite();
    return written;
  }

  public Future<Void> end(@Nullable Buffer chunk) {
    beforeWrite(chunk);
    Supplier<Future<Void>> outsideTheLock;
    synchronized (real.lock()) {
      requireOpenBody();
      outsideTheLock =
          state == State.OPEN && !real.headWritten() ? endWhole(chunk) : endStream(chunk);
    }
    return outsideTheLock.get();
  }

  public Future<Void> sendFile(Object file, long offset, long length) {
    requireOpenBody();
    if (state == State.STREAM) {
      throw new IllegalStateException("Head already written");
    }
    boolean piped = file instanceof String && VertxBridge.INSTANCE.pipesFiles(real.request());
    FileSource source = new FileSource(file, offset, length, piped);
    if (!piped || state != State.OPEN || decider == null || real.ended()) {
      return sendFile(source);
    }
    // Vert.x opens such a file in the background, and the head stays open until then.
    return real.callbacks()
        .future(done -> real.context().runOnContext(later -> done.handle(Future.succeededFuture())))
        .compose(now -> sendFile(source));
  }

  public Future<Void> flush() {
    synchronized (real.lock()) {
      return stream == null ? Future.succeededFuture() : stream.flush();
    }
  }

  public boolean writeQueueFull() {
    synchronized (real.lock()) {
      requireUnended();
      return stream == null ? real.writeQueueFull() : stream.writeQueueFull();
    }
  }

  /** Returns false if the real response has ended early, and so would refuse the call. */
  public boolean setWriteQueueMaxSize(int maxSize) {
    synchronized (real.lock()) {
      requireUnended();
      maxQueueSize = maxSize;
      if (stream != null) {
        stream.setWriteQueueMaxSize(maxSize);
      }
      return stream == null || !real.ended();
    }
  }

  public void headersEndHandler(@Nullable Handler<Void> handler) {
    whileHeadIsOpen(() -> head.onEnd(handler));
  }

  public void afterHeadersEnd(Runnable task) {
    whileHeadIsOpen(() -> head.afterEnd(task));
  }

  public void setCallback(Callback callback, @Nullable Handler<?> handler) {
    synchronized (real.lock()) {
      if (handler != null && callback != Callback.BODY_END) {
        requireUnended();
      }
      completion.setCallback(callback, handler);
      if (callback == Callback.DRAIN && handler != null && stream != null && stream.missedDrain()) {
        completion.signalDrain();
      }
    }
  }

  /**
   * Once the response has ended, trailers that nobody had asked for must not reach the real one.
   */
  public MultiMap trailers() {
    synchronized (real.lock()) {
      return ended() && !real.usesTrailers() ? MultiMap.caseInsensitiveMultiMap() : real.trailers();
    }
  }

  /**
   * Returns false where the body was whole at its declared length, which leaves no place for any.
   */
  public boolean takesTrailers() {
    requireUnended();
    trailers();
    return stream == null || !real.ended();
  }

  /** On HTTP/2 a custom frame sends the head, which must be decided by then. */
  public void beforeCustomFrame() {
    synchronized (real.lock()) {
      requireUnended();
      if (state == State.OPEN) {
        beginStream();
      }
      commit();
    }
  }

  /**
   * The application is breaking the response off. Returns null if that can be passed on now, and
   * otherwise what completes once the bytes before it have been.
   */
  public @Nullable Future<Void> beforeReset() {
    synchronized (real.lock()) {
      commit();
      if (stream != null && state == State.STREAM) {
        stream.refuseMore();
      }
      // On HTTP/1.x a reset is a close, which the connection's guard holds back by itself.
      return real.isHttp1() || !completion.isBehind()
          ? null
          : real.callbacks().future(completion.catchUp(false)::onComplete);
    }
  }

  public void requireOpenHead() {
    if (holdsTheHead()) {
      throw new IllegalStateException("Response head already sent");
    }
  }

  public void requireUnended() {
    if (state != State.OPEN && ended()) {
      throw new IllegalStateException("Response has already been written");
    }
  }

  private boolean holdsTheHead() {
    State now = state;
    return now == State.STREAM || now == State.PIPING || now == State.ENDED;
  }

  private void requireOpenBody() {
    if (state == State.ENDING || state == State.PIPING || state == State.ENDED) {
      throw new IllegalStateException("Response has already been written");
    }
  }

  private void whileHeadIsOpen(Runnable change) {
    synchronized (real.lock()) {
      if (state == State.OPEN || state == State.PLAIN) {
        change.run();
      }
    }
  }

  /**
   * Only on HTTP/1.x does Vert.x hold the lock in the headers-end callback of {@code writeHead} or
   * a file.
   */
  private <T extends @Nullable Object> T lockedOnHttp1(Supplier<T> task) {
    if (!real.isHttp1()) {
      return task.get();
    }
    synchronized (real.lock()) {
      return task.get();
    }
  }

  /** Returns null if the body goes out as it is. */
  private @Nullable EncodingPlan decide(long length, Runnable onHandBack) {
    ResponseDecider current = decider;
    return current == null || real.headWritten()
        ? null
        : current.decide(length, completion, onHandBack);
  }

  private void beginStream() {
    head.end();
    synchronized (real.lock()) {
      if (state != State.OPEN) {
        return;
      }
      EncodingPlan plan = decide(real.declaredLength(), this::bePlain);
      state = plan == null ? State.PLAIN : State.STREAM;
      stream = plan == null ? null : new StreamBody(plan);
      if (stream != null && maxQueueSize != 0) {
        stream.setWriteQueueMaxSize(maxQueueSize);
      }
    }
  }

  private void bePlain() {
    state = State.PLAIN;
    stream = null;
  }

  /** Stops any gathering, and returns the write of the head unless the body goes plain. */
  private @Nullable Future<Void> commit() {
    StreamBody body = stream;
    Future<Void> sent = body == null ? null : body.commit();
    return stream == null ? null : sent;
  }

  /** Returns the stream that takes this chunk, or null if the real response does. */
  private @Nullable StreamBody streamFor(Buffer chunk) {
    if (stream != null) {
      stream.makeRoomFor(chunk);
    }
    return stream;
  }

  private void beforeWrite(@Nullable Buffer chunk) {
    StreamBody body = stream;
    if (body != null) {
      body.beforeWrite(chunk == null ? 0 : chunk.length());
    }
  }

  private Supplier<Future<Void>> endWhole(@Nullable Buffer chunk) {
    state = State.ENDING;
    EncodingPlan plan;
    try {
      plan = decide(head.end(chunk == null ? 0 : chunk.length()), () -> {});
    } catch (RuntimeException | Error e) {
      // An error page comes next.
      state = State.OPEN;
      throw e;
    }
    state = State.ENDED;
    if (plan == null) {
      return () -> real.end(chunk);
    }
    Buffer body = chunk == null ? Buffer.buffer() : chunk;
    toEncode += body.length();
    return () -> BufferBody.send(plan, body);
  }

  private Supplier<Future<Void>> endStream(@Nullable Buffer chunk) {
    StreamBody body = chunk == null ? stream : streamFor(chunk);
    if (body == null) {
      return () -> real.end(chunk);
    }
    if (chunk != null) {
      give(body, chunk);
    }
    state = State.ENDED;
    return body.end();
  }

  private Future<Void> sendFile(FileSource source) {
    ResponseDecider current = decider;
    if (current == null
        || state == State.PLAIN
        || real.headWritten()
        || !source.open(real.context().owner(), current::isCached)) {
      return source.leaveTo(real);
    }
    EncodingPlan plan;
    try {
      plan = lockedOnHttp1(() -> decideOnFile(current, source));
    } catch (RuntimeException | Error e) {
      source.close();
      throw e;
    }
    return plan == null ? source.leaveTo(real) : FileBody.send(plan, source);
  }

  private @Nullable EncodingPlan decideOnFile(ResponseDecider current, FileSource source) {
    requireOpenHead();
    String lentType = current.describe(source);
    boolean runsCallback = head.hasCallback();
    EncodingPlan plan = decide(head.end(source.length()), this::bePlain);
    if (plan == null && runsCallback && !real.headWritten() && !source.isUnchanged()) {
      // Vert.x would have had the file open by the time that the callback removed it.
      plan = current.planWithoutCodecs(completion, this::bePlain);
    }
    if (plan == null
        && lentType != null
        && lentType.equals(real.headers().get(HttpHeaders.CONTENT_TYPE))) {
      // Vert.x sets it again, unless the file has gone and an error page takes its place.
      real.headers().remove(HttpHeaders.CONTENT_TYPE);
    }
    state = plan == null ? State.PLAIN : source.isPiped() ? State.PIPING : State.ENDED;
    return plan;
  }

  /** Such a response counts as closed from its end on. */
  private boolean isLastOnItsConnection() {
    MultiMap fields = real.request().headers();
    return real.isHttp1()
        && (FieldLists.contains(fields, HttpHeaders.CONNECTION, "close")
            || (real.isHttp10()
                && !FieldLists.contains(fields, HttpHeaders.CONNECTION, "keep-alive")));
  }

  private Future<Void> give(StreamBody body, Buffer chunk) {
    toEncode += chunk.length();
    return Buffers.consume(chunk, body::write);
  }
}
