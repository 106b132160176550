package dev.cinch.compression.internal.response;

import static java.util.Objects.requireNonNull;

import dev.cinch.http.FieldLists;
import dev.cinch.internal.vertx.VertxBridge;
import io.netty.util.concurrent.EventExecutor;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import java.io.RandomAccessFile;
import java.lang.reflect.Method;
import java.nio.channels.FileChannel;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * The only class that calls the real response. It owns the break-off, the {@link Callbacks} and the
 * {@link Ending}.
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
  private final Ending ending = new Ending(this, callbacks);
  private volatile @Nullable Watch watch;
  private volatile boolean sawClose;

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

  boolean closed() {
    sawClose = real.closed();
    return ending.hasReportedAClose() || sawClose;
  }

  /**
   * On HTTP/2 Vert.x's {@code closed()} locks the response and then the connection, so under the
   * connection's lock the last answer has to do.
   */
  boolean hasLostItsClient() {
    boolean mayAsk = http1 || !Thread.holdsLock(lock);
    return (mayAsk ? closed() : sawClose) && !real.ended();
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

  Ending ending() {
    return ending;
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
    ending.getBackInStep();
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

  boolean isWatched() {
    return watch != null;
  }

  /** Lets go of a backlog that will never be sent. */
  void giveUp() {
    Watch current = watch;
    if (current != null) {
      current.giveUp();
    }
  }

  void unwatch() {
    Watch current = watch;
    if (current != null && !ending.mayHaveToReportAClose()) {
      current.stop();
    }
  }

  /** For a body that the application has ended, and that would otherwise have left by now. */
  void tolerateHalfCloseUntil(Future<Void> handedOver) {
    if (http1) {
      onLoop(() -> HalfClose.tolerateUntil(handedOver, request.connection()));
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
}
