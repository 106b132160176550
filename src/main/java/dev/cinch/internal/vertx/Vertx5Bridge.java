package dev.cinch.internal.vertx;

import io.netty.buffer.ByteBuf;
import io.netty.util.concurrent.EventExecutor;
import io.vertx.core.Closeable;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.MimeMapping;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.internal.buffer.BufferInternal;
import io.vertx.core.internal.http.HttpServerRequestInternal;
import io.vertx.core.internal.http.HttpServerRequestWrapper;
import io.vertx.core.net.SocketAddress;
import java.io.File;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/** The bridge to Vert.x 5. */
final class Vertx5Bridge implements VertxBridge {
  private final Release release =
      VertxInternal.version().startsWith("5.0.") ? Release.V5_0 : Release.LATER;

  // Later versions moved this class, and mended the fault.
  private final PrivateField encodingDetector =
      new PrivateField("io.vertx.core.http.impl.Http2ServerConnection", "encodingDetector");

  @Override
  public HttpServerRequest withResponse(HttpServerRequest request, HttpServerResponse response) {
    return new Request((HttpServerRequestInternal) request, response);
  }

  @Override
  public Class<?> requestWrapperClass() {
    return HttpServerRequestWrapper.class;
  }

  @Override
  public ServerCompression serverCompression(HttpServerRequest request) {
    HttpConnection connection = request.connection();
    boolean mayMislabel =
        encodingDetector.belongsTo(connection)
            && (!encodingDetector.isOpen() || encodingDetector.get(connection) != null);
    return mayMislabel ? ServerCompression.MISLABELS : ServerCompression.HARMLESS;
  }

  @Override
  public Release release() {
    return release;
  }

  @Override
  public void reset(HttpServerResponse response) {
    response.reset(INTERNAL_ERROR);
  }

  @Override
  public void writeContinue(HttpServerResponse response) {
    response.writeContinue();
  }

  @Override
  public Context context(HttpServerRequest request) {
    return ((HttpServerRequestInternal) request).context();
  }

  @Override
  public EventExecutor eventLoop(Context context) {
    return ((ContextInternal) context).nettyEventLoop();
  }

  @Override
  public <T> Promise<T> promise(Context context) {
    return ((ContextInternal) context).promise();
  }

  @Override
  public void dispatch(Context context, Runnable task) {
    ((ContextInternal) context).dispatch(task);
  }

  @Override
  public void emit(Context context, Handler<Void> handler) {
    ((ContextInternal) context).emit(handler);
  }

  @Override
  @SuppressWarnings("deprecation") // Its successor is not in 5.0.
  public @Nullable Object onClose(Context context, Supplier<Future<?>> hook) {
    Closeable closeable = done -> hook.get().onComplete(over -> done.succeed());
    ContextInternal internal = (ContextInternal) context;
    try {
      internal.addCloseHook(closeable);
    } catch (IllegalStateException closed) {
      return null;
    }
    return internal.closeFuture().isClosed() ? null : closeable;
  }

  @Override
  public Object lifetime(Context context) {
    return ((ContextInternal) context).closeFuture();
  }

  @Override
  public Executor fileExecutor(Vertx vertx) {
    return ((VertxInternal) vertx).internalWorkerPool().executor();
  }

  @Override
  public ByteBuf byteBuf(Buffer buffer) {
    return ((BufferInternal) buffer).getByteBuf();
  }

  @Override
  public Buffer wrap(ByteBuf bytes) {
    return BufferInternal.buffer(bytes);
  }

  @Override
  public File resolve(Vertx vertx, String filename) {
    return ((VertxInternal) vertx).fileResolver().resolve(filename);
  }

  @Override
  public @Nullable String mediaType(String filename) {
    return MimeMapping.mimeTypeForFilename(filename);
  }

  /** Core's wrapper, plus the calls that it does not forward. */
  private static final class Request extends HttpServerRequestWrapper {
    private final HttpServerResponse response;

    Request(HttpServerRequestInternal delegate, HttpServerResponse response) {
      super(delegate);
      this.response = response;
    }

    @Override
    public HttpServerResponse response() {
      return response;
    }

    @Override
    public MultiMap params() {
      return delegate.params();
    }

    @Override
    public @Nullable String getParam(String name) {
      return delegate.getParam(name);
    }

    @Override
    public SocketAddress remoteAddress() {
      return delegate.remoteAddress();
    }

    @Override
    public SocketAddress localAddress() {
      return delegate.localAddress();
    }

    @Override
    public boolean isSSL() {
      return delegate.isSSL();
    }

    @Override
    public SSLSession sslSession() {
      return delegate.sslSession();
    }
  }
}
