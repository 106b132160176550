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
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.impl.HttpServerRequestInternal;
import io.vertx.core.http.impl.HttpServerRequestWrapper;
import io.vertx.core.http.impl.MimeMapping;
import io.vertx.core.impl.ContextInternal;
import io.vertx.core.impl.VertxInternal;
import io.vertx.core.net.SocketAddress;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/** The bridge to Vert.x 4. */
@SuppressWarnings("deprecation") // Vert.x 4 has no other way between Buffer and ByteBuf.
final class Vertx4Bridge implements VertxBridge {
  private final boolean canWriteHead =
      Arrays.stream(HttpServerResponse.class.getMethods())
          .anyMatch(method -> method.getName().equals("writeHead"));
  private final PrivateField serverOptions =
      new PrivateField("io.vertx.core.http.impl.Http2ServerConnection", "options");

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
    boolean on =
        serverOptions.belongsTo(connection)
            && serverOptions.get(connection) instanceof HttpServerOptions options
            && options.isCompressionSupported();
    return on ? ServerCompression.ENCODES_AGAIN : ServerCompression.HARMLESS;
  }

  @Override
  public Release release() {
    return Release.V4;
  }

  /** Before 4.5.11 a request does not lead to its routing context. */
  @Override
  public void requireSupported() {
    String version = version();
    if (version.matches("4\\.([0-4]\\..*|5\\.(\\d|10)(\\D.*)?)")) {
      throw new IllegalStateException(
          "Cinch's compression needs Vert.x 4.5.11 or later, and this is "
              + version
              + "; upgrade Vert.x");
    }
  }

  @Override
  public boolean canWriteHead() {
    return canWriteHead;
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
  public @Nullable Object onClose(Context context, Supplier<Future<?>> hook) {
    Closeable closeable = done -> hook.get().onComplete(over -> done.complete());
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
    return ((VertxInternal) vertx).getInternalWorkerPool().executor();
  }

  @Override
  public ByteBuf byteBuf(Buffer buffer) {
    return buffer.getByteBuf();
  }

  @Override
  public Buffer wrap(ByteBuf bytes) {
    return Buffer.buffer(bytes);
  }

  @Override
  public File resolve(Vertx vertx, String filename) {
    return ((VertxInternal) vertx).resolveFile(filename);
  }

  @Override
  public @Nullable String mediaType(String filename) {
    return MimeMapping.getMimeTypeForFilename(filename);
  }

  /** Empty where the build has left the resource out, as a native image does. */
  private static String version() {
    try (InputStream in = Vertx.class.getResourceAsStream("/META-INF/vertx/vertx-version.txt")) {
      return in == null ? "" : new String(in.readAllBytes(), StandardCharsets.UTF_8).strip();
    } catch (IOException unreadable) {
      return "";
    }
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
