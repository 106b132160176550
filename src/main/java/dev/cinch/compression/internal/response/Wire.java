package dev.cinch.compression.internal.response;

import static java.util.Objects.requireNonNull;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.http.FieldLists;
import dev.cinch.internal.vertx.Channels;
import dev.cinch.internal.vertx.VertxBridge;
import io.netty.util.concurrent.EventExecutor;
import io.vertx.core.AsyncResult;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import java.io.RandomAccessFile;
import java.lang.reflect.Method;
import java.nio.channels.FileChannel;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The only class that calls the real response. It owns the end, the break-off, and the callbacks,
 * which run when the application ends the response, however far behind the real one is.
 *
 * <p><b>The lock order.</b> The connection's lock comes first, as it does in Vert.x and Quarkus,
 * and guards all of a response's state. Any other lock (the real response's own, an inbox's, a
 * lease's) may be taken under it, and never the other way round. The real response is ended outside
 * the lock, since that runs the application's callbacks.
 */
final class Wire {
  private static final VertxBridge BRIDGE = VertxBridge.INSTANCE;

  private final HttpServerRequest request;
  private final HttpServerResponse real;
  private final Object lock;
  private final Context context;
  private final boolean http1;
  private final Callbacks callbacks = new Callbacks(this);
  private volatile @Nullable Watch watch;
  // The real response has ended and the application's has not, so Vert.x will not report a close.
  private volatile boolean early;
  private volatile boolean closeReported;

  Wire(HttpServerRequest request) {
    this.request = request;
    this.real = request.response();
    this.lock = request.connection();
    this.context = BRIDGE.context(request);
    this.http1 =
        request.version() == HttpVersion.HTTP_1_0 || request.version() == HttpVersion.HTTP_1_1;
  }

  HttpServerRequest request() {
    return request;
  }

  Object lock() {
    return lock;
  }

  boolean isHttp1() {
    return http1;
  }

  Context context() {
    return context;
  }

  EventExecutor loop() {
    return BRIDGE.eventLoop(context);
  }

  /** Runs the task here, with the request's context as the current one. */
  void dispatch(Runnable task) {
    BRIDGE.dispatch(context, task);
  }

  /**
   * Runs the task on the event loop, even if the context is a worker's that is busy. Returns false
   * if Vert.x has closed.
   */
  boolean onLoop(Runnable task) {
    try {
      if (loop().inEventLoop()) {
        dispatch(task);
      } else {
        loop().execute(() -> dispatch(task));
      }
      return true;
    } catch (RejectedExecutionException vertxClosed) {
      return false;
    }
  }

  MultiMap headers() {
    return real.headers();
  }

  MultiMap trailers() {
    return real.trailers();
  }

  int status() {
    return real.getStatusCode();
  }

  boolean headWritten() {
    return real.headWritten();
  }

  boolean ended() {
    return real.ended();
  }

  /** On HTTP/2 Vert.x locks the response and then the connection, against our order. */
  boolean closed() {
    synchronized (lock) {
      return closeReported || real.closed();
    }
  }

  /** A response also counts as closed once it has ended; then its last write tells the outcome. */
  boolean hasLostItsClient() {
    synchronized (lock) {
      return real.closed() && !real.ended();
    }
  }

  /** Such a response counts as closed from its end on. */
  boolean isLastOnItsConnection() {
    MultiMap fields = request.headers();
    return http1
        && (FieldLists.contains(fields, HttpHeaders.CONNECTION, "close")
            || (request.version() == HttpVersion.HTTP_1_0
                && !FieldLists.contains(fields, HttpHeaders.CONNECTION, "keep-alive")));
  }

  long bytesWritten() {
    return real.bytesWritten();
  }

  boolean writeQueueFull() {
    synchronized (lock) {
      return !real.ended() && real.writeQueueFull();
    }
  }

  /** Passes a call on as it is. A fluent one gives {@code fluent}, never the real response. */
  @SuppressWarnings("ReferenceEquality") // It is the very object that must not get out.
  @Nullable Object call(Method method, Object[] args, Object fluent) {
    try {
      Object result = method.invoke(real, args);
      return result == real ? fluent : result;
    } catch (ReflectiveOperationException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException thrown ? thrown : new IllegalStateException(e);
    }
  }

  void headersEndHandler(Handler<Void> handler) {
    real.headersEndHandler(handler);
  }

  void drainHandler(@Nullable Handler<Void> handler) {
    real.drainHandler(handler);
  }

  void setWriteQueueMaxSize(int maxSize) {
    real.setWriteQueueMaxSize(maxSize);
  }

  Callbacks callbacks() {
    return callbacks;
  }

  boolean hasEndCallbacks() {
    synchronized (lock) {
      return callbacks.hearOfTheEnd();
    }
  }

  @SuppressWarnings("unchecked") // The proxy's signatures have checked the types.
  void install(Callback callback, @Nullable Handler<?> handler) {
    switch (callback) {
      case BODY_END -> real.bodyEndHandler((Handler<Void>) handler);
      case END -> real.endHandler((Handler<Void>) handler);
      case CLOSE -> real.closeHandler((Handler<Void>) handler);
      case EXCEPTION -> real.exceptionHandler((Handler<Throwable>) handler);
    }
  }

  Future<Void> writeHead() {
    return real.writeHead();
  }

  /**
   * Sends the head of a body of ours. Unlike {@code writeHead}, it needs no framing on HTTP/1.0.
   */
  Future<Void> sendHead() {
    return http1 ? real.write(Buffer.buffer()) : real.writeHead();
  }

  Future<Void> write(Buffer chunk) {
    return real.write(chunk);
  }

  /** Leaves the file to Vert.x, and so to the system's zero-copy path, callbacks and all. */
  Future<Void> sendFile(Object file, long offset, long length) {
    getBackInStep();
    if (file instanceof String name) {
      return real.sendFile(name, offset, length);
    }
    return file instanceof FileChannel channel
        ? real.sendFile(channel, offset, length)
        : real.sendFile((RandomAccessFile) file, offset, length);
  }

  /** Ends the real response, which runs whatever callbacks are attached to it. */
  Future<Void> end(@Nullable Buffer chunk) {
    return chunk == null ? real.end() : real.end(chunk);
  }

  /** Ends it with no body and with the callbacks, after we had meant to send a file ourselves. */
  Future<Void> endInStep() {
    getBackInStep();
    return real.end();
  }

  /** Ends a file as Vert.x does: after its last write, and with the callbacks before the end. */
  Future<Void> endFile(Future<Void> lastWrite, Runnable endCallbacks) {
    Promise<Void> ended = BRIDGE.promise(context);
    lastWrite.onComplete(
        written ->
            BRIDGE.emit(
                context,
                none -> {
                  try {
                    // A file that we never began may well have fitted the socket.
                    if (written.succeeded()
                        || !real.headWritten()
                        || real.ended()
                        || BRIDGE.release().endsFailedFiles()) {
                      endCallbacks.run();
                    }
                  } finally {
                    endAfter(written, ended);
                  }
                }));
    return ended.future();
  }

  /** Ends it with bytes of ours, which count against the lease until they have left. */
  Future<Void> end(Bytes last, Lease lease) {
    lease.resize(last.length());
    if (!http1) {
      synchronized (lock) {
        callbacks.delayClose();
      }
    }
    if (watch != null || !context.isEventLoopContext()) {
      // A worker's context may be closed before it can tell us that they have.
      watch(Backlog.ofSent(lease));
    }
    Future<Void> sent = Future.failedFuture("not sent");
    try {
      sent = real.end(Buffers.wrap(last));
      return sent;
    } finally {
      sent.onComplete(
          done -> {
            lease.close();
            unwatch();
          });
    }
  }

  /** Ends it where the application may not have yet, whose callbacks then wait for its own end. */
  Future<Void> endEarly() {
    synchronized (lock) {
      if (!callbacks.isDetached()) {
        callbacks.detach();
        early = true;
      }
    }
    return real.end();
  }

  /** Sends an error in place of a stream, whose writer learns of it as of a client that left. */
  void endEarlyAndClose() {
    if (http1) {
      real.headers().set(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
      watch(Backlog.ofSent(Budget.take(0)));
      endEarly().onComplete(sent -> request.connection().close());
    } else {
      endEarly();
      unwatch();
    }
  }

  /**
   * The application has ended the response, and the real one will follow. Returns what runs the end
   * callbacks, for the caller to do once that is under way.
   */
  Runnable endAhead() {
    boolean endIsOwed;
    boolean wasEarly;
    synchronized (lock) {
      // On HTTP/1.x a close has the last word.
      endIsOwed = !http1 || !(closeReported || hasLostItsClient());
      wasEarly = early;
      early = false;
      callbacks.detach();
    }
    if (wasEarly) {
      unwatch();
    }
    return () -> {
      callbacks.run(Callback.BODY_END, null);
      if (endIsOwed) {
        callbacks.run(Callback.END, null);
      }
    };
  }

  /** Tells the application of a close as Vert.x would have, had we not ended its response. */
  void reportEarlyClose() {
    synchronized (lock) {
      if (!early || !http1 || closeReported) {
        return;
      }
      closeReported = true;
    }
    BRIDGE.emit(
        context,
        none -> {
          callbacks.run(Callback.EXCEPTION, new HttpClosedException("Connection was closed"));
          if (BRIDGE.release().endsOnClose()) {
            callbacks.run(Callback.END, null);
          }
          callbacks.run(Callback.CLOSE, null);
        });
  }

  /** Makes sure that the client cannot take the response for a whole one. */
  void breakOff() {
    if (request.version() == HttpVersion.HTTP_1_0) {
      onLoop(() -> Connection.reset(request.connection()));
    } else if (http1) {
      // Vert.x 4's reset would silence the application's close callbacks.
      request.connection().close();
    } else if (!closed()) {
      BRIDGE.reset(real);
    }
  }

  /**
   * Ends a broken response once nothing more can leave, since metrics and callbacks count on it.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // There is nobody left to tell.
  void endOnceClosed() {
    // After a reset Vert.x 4 says closed at once, yet would still send the end of a chunked body.
    if (hasLostItsClient() && !(http1 && Channels.isActive(request.connection()))) {
      Watch current = watch;
      if (current != null) {
        current.giveUp();
      }
      real.end();
    } else if (!real.ended()) {
      loop()
          .schedule(
              () -> BRIDGE.emit(context, later -> endOnceClosed()),
              Watch.LOOK_MILLIS,
              TimeUnit.MILLISECONDS);
    }
  }

  void setStatus(int code) {
    real.setStatusCode(code);
  }

  void setStatus(int code, String message) {
    real.setStatusCode(code).setStatusMessage(message);
  }

  void watch(Backlog backlog) {
    synchronized (lock) {
      if (watch == null) {
        watch = new Watch(this);
      }
    }
    requireNonNull(watch).over(backlog);
  }

  void unwatch() {
    Watch current = watch;
    if (current != null && !(early && http1)) {
      current.stop();
    }
  }

  /** Completes on the event loop, once the real response has all that was written. */
  Future<Void> catchUp() {
    Promise<Void> caughtUp = Promise.promise();
    Watch current = watch;
    onLoop(
        () ->
            (current == null ? Future.succeededFuture() : current.catchUp())
                .onComplete(done -> loop().execute(() -> dispatch(caughtUp::complete))));
    return caughtUp.future();
  }

  private void endAfter(AsyncResult<Void> lastWrite, Promise<Void> ended) {
    unwatch();
    if (lastWrite.succeeded()) {
      // On HTTP/1.x the client has it all, and may have left while the callbacks ran.
      real.end().onComplete(done -> ended.handle(http1 ? lastWrite : done));
      return;
    }
    ended.fail(lastWrite.cause());
    if (http1 || real.ended()) {
      endOnceClosed();
    } else {
      breakOff();
      real.end();
    }
  }

  private void getBackInStep() {
    synchronized (lock) {
      callbacks.attach();
    }
    unwatch();
  }
}
