package dev.cinch.compression.internal.wire;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.http.Fields;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.vertx.Channels;
import dev.cinch.internal.vertx.VertxBridge;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import java.io.RandomAccessFile;
import java.lang.reflect.Method;
import java.nio.channels.FileChannel;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The only class that calls Vert.x's own response.
 *
 * <p>The connection's lock guards a response's state, as it does in Vert.x and Quarkus. Our other
 * locks call nothing while they are held. See {@link CallbackQueue} for the application's code.
 */
public final class RealResponse {
  private final HttpServerRequest request;
  private final HttpServerResponse real;
  private final Object lock;
  private final Context context;
  private final CallbackQueue callbacks;
  private final boolean http1;
  private volatile boolean isPolled;
  private volatile boolean sawClose;
  private volatile boolean usesTrailers;

  public RealResponse(HttpServerRequest request) {
    this.request = request;
    this.real = request.response();
    this.lock = request.connection();
    this.context = VertxBridge.INSTANCE.context(request);
    this.callbacks = new CallbackQueue(context, lock);
    this.http1 = request.version() == HttpVersion.HTTP_1_1 || isHttp10();
  }

  public HttpServerRequest request() {
    return request;
  }

  public Object lock() {
    return lock;
  }

  public Context context() {
    return context;
  }

  public CallbackQueue callbacks() {
    return callbacks;
  }

  public boolean isHttp1() {
    return http1;
  }

  public boolean isHttp10() {
    return request.version() == HttpVersion.HTTP_1_0;
  }

  public boolean isHead() {
    return request.method().equals(HttpMethod.HEAD);
  }

  public MultiMap headers() {
    return real.headers();
  }

  /** Asking Vert.x for them changes how an HTTP/2 body ends, so only the application may. */
  public MultiMap trailers() {
    usesTrailers = true;
    return real.trailers();
  }

  public boolean usesTrailers() {
    return usesTrailers || (isChunked() && !real.trailers().isEmpty());
  }

  public boolean isChunked() {
    return http1 && headers().contains(HttpHeaders.TRANSFER_ENCODING);
  }

  /** Gives the body no length. */
  public void chunk() {
    if (http1 && !isHttp10()) {
      headers().set(HttpHeaders.TRANSFER_ENCODING, HttpHeaders.CHUNKED);
    }
  }

  /** Returns the length that the client goes by, or -1. Chunks overrule a length. */
  public long declaredLength() {
    return isChunked() ? -1 : Fields.contentLength(headers());
  }

  public int status() {
    return real.getStatusCode();
  }

  /** Names the request in a log. */
  public String describe() {
    return Syntax.printable(request.method() + " " + request.path());
  }

  public void setStatus(HttpResponseStatus status) {
    real.setStatusCode(status.code()).setStatusMessage(status.reasonPhrase());
  }

  public boolean headWritten() {
    return real.headWritten();
  }

  public boolean ended() {
    return real.ended();
  }

  /** A caller that holds the connection must not wait for a {@link #poll}, so it gets the last. */
  public boolean closed() {
    return (isPolled && Thread.holdsLock(lock)) ? sawClose : real.closed();
  }

  /** On HTTP/2 it answers from what the guard has seen, and takes no lock but the connection's. */
  public boolean hasLostItsClient() {
    return (sawClose || (http1 && real.closed())) && !real.ended();
  }

  public long bytesWritten() {
    return real.bytesWritten();
  }

  public boolean writeQueueFull() {
    synchronized (lock) {
      return !real.ended() && real.writeQueueFull();
    }
  }

  /** Passes a call on as it is. A fluent one gives {@code fluent}, never the real response. */
  @SuppressWarnings("ReferenceEquality") // It is the very object that must not get out.
  public @Nullable Object call(Method method, Object[] args, Object fluent) {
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

  public void headersEndHandler(Handler<Void> handler) {
    real.headersEndHandler(handler);
  }

  public Future<Void> writeHead() {
    return real.writeHead();
  }

  public Future<Void> write(Buffer chunk) {
    return real.write(chunk);
  }

  public Future<Void> end(@Nullable Buffer chunk) {
    return chunk == null ? real.end() : real.end(chunk);
  }

  /** Leaves the file to Vert.x, and so to the system's zero-copy path. */
  public Future<Void> sendFile(Object file, long offset, long length) {
    if (file instanceof String name) {
      return real.sendFile(name, offset, length);
    }
    return file instanceof FileChannel channel
        ? real.sendFile(channel, offset, length)
        : real.sendFile((RandomAccessFile) file, offset, length);
  }

  /**
   * Sends the head of a body of ours. Unlike {@code writeHead}, it needs no framing on HTTP/1.0.
   */
  public Future<Void> sendHead() {
    Future<Void> sent =
        http1 || !VertxBridge.INSTANCE.canWriteHead()
            ? late(() -> real.write(Buffer.buffer()))
            : late(real::writeHead);
    if (!callbacks.loop().inEventLoop()) {
      // Vert.x 5 sends an HTTP/2 head in a task of its own, which our next task must not overtake.
      callbacks.later(() -> {});
    }
    return sent;
  }

  /** Makes a call that the application made earlier, and perhaps on another thread. */
  public Future<Void> late(Supplier<Future<Void>> call) {
    return http1 || !callbacks.loop().inEventLoop()
        ? call.get()
        : FlushGate.around(request.connection(), call);
  }

  /**
   * Writes bytes of ours, which count against the budget until they have left. The future of the
   * last is Vert.x's own; the others report on the event loop.
   */
  Future<Void> send(Bytes bytes, boolean last, Lease unsent) {
    Future<Void> sent = last ? real.end(Buffers.wrap(bytes)) : real.write(Buffers.wrap(bytes));
    unsent.add(bytes.length());
    Future<Void> left = callbacks.onLoop(sent).onComplete(done -> unsent.close());
    return last ? sent : left;
  }

  /** Makes sure that the client cannot take the response for a whole one. */
  public void breakOff() {
    if (isHttp10()) {
      callbacks.run(() -> Channels.reset(request.connection()));
    } else if (http1) {
      // Vert.x 4's reset would silence the application's close callbacks.
      request.connection().close();
    } else if (!hasLostItsClient()) {
      VertxBridge.INSTANCE.reset(real);
    }
  }

  @SuppressWarnings("unchecked") // Each takes any event.
  void install(Callback callback, @Nullable Handler<?> handler) {
    switch (callback) {
      case DRAIN -> real.drainHandler((Handler<Void>) handler);
      case BODY_END -> real.bodyEndHandler((Handler<Void>) handler);
      case END -> real.endHandler((Handler<Void>) handler);
      case CLOSE -> real.closeHandler((Handler<Void>) handler);
      case EXCEPTION -> real.exceptionHandler((Handler<Throwable>) handler);
    }
  }

  long streamId() {
    return http1 ? -1 : Channels.streamId(real);
  }

  void noteClose(boolean isClosed) {
    if (isClosed) {
      sawClose = true;
    }
  }

  /**
   * Asks whether the response is closed, where Netty cannot tell us. On HTTP/2 Vert.x then locks
   * the response before the connection, in the other order than an application that holds that.
   */
  void poll() {
    synchronized (lock) {
      isPolled = true;
    }
    noteClose(real.closed());
  }
}
