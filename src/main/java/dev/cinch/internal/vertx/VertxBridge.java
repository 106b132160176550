package dev.cinch.internal.vertx;

import io.netty.buffer.ByteBuf;
import io.netty.util.concurrent.EventExecutor;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import java.io.File;
import java.util.Arrays;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The calls that differ between Vert.x 4 and 5. Each implementation is compiled against its own.
 */
public interface VertxBridge {
  VertxBridge INSTANCE = load();

  /** RFC 9113, section 7. A reset's default code, NO_ERROR, lets a client keep what it has. */
  long INTERNAL_ERROR = 2;

  /** What the server's own compression would do to a response that Cinch has seen. */
  enum ServerCompression {
    /** It is off, or it respects a body's label. */
    HARMLESS,
    /** It encodes a labelled body again (HTTP/2 on Vert.x 4). */
    ENCODES_AGAIN,
    /** It labels a plain body without encoding it, once another was labelled (HTTP/2 on 5.0). */
    MISLABELS
  }

  /** The lines of Vert.x, by the behaviour in which their responses differ. */
  enum Release {
    V4,
    V5_0,
    LATER;

    /** Tells whether a write with no declared framing turns on chunks, where it used to throw. */
    public boolean chunksUnframedWrites() {
      return this == LATER;
    }

    /** Tells whether the end callback also runs when the client leaves. */
    public boolean endsOnClose() {
      return this != LATER;
    }

    /** Tells whether the end callbacks run when an HTTP/1.x file could not be written. */
    public boolean endsFailedFiles() {
      return this == V4;
    }

    /** Tells whether a file of an unknown type is sent as {@code application/octet-stream}. */
    public boolean typesEveryFile() {
      return this != V4;
    }

    /** Tells whether an HTTP/1.x connection refuses writes from the start of its close. */
    public boolean stopsWritesAtClose() {
      return this == LATER;
    }

    /** Tells whether StaticHandler cuts its encoded mount point's length off the decoded path. */
    public boolean miscutsMountPoints() {
      return this != LATER;
    }

    /** Tells whether HTTP/1.x copies a buffer as it is written, however full the socket is. */
    public boolean copiesEveryWrite() {
      return this == V4;
    }
  }

  /** Returns a request that differs from the given one in its response alone. */
  HttpServerRequest withResponse(HttpServerRequest request, HttpServerResponse response);

  /** The class of Vert.x's request wrappers, which declares their {@code delegate} field. */
  Class<?> requestWrapperClass();

  ServerCompression serverCompression(HttpServerRequest request);

  Release release();

  /** Tells whether a response has {@code writeHead}, which early releases of 4.5 lack. */
  default boolean canWriteHead() {
    return true;
  }

  /** Throws {@link IllegalStateException} if this Vert.x is too old to have its bodies encoded. */
  default void requireSupported() {}

  /**
   * Tells whether {@code sendFile} opens a named file in the background and pipes it, as it does on
   * HTTP/2 and HTTP/3, except in the multiplex implementation of Vert.x 5.2.
   */
  default boolean pipesFiles(HttpServerRequest request) {
    return request.version() != HttpVersion.HTTP_1_1
        && request.version() != HttpVersion.HTTP_1_0
        && !request.connection().getClass().getName().contains("Multiplex");
  }

  /** Breaks a response off, so that the client cannot take it for a whole one. */
  void reset(HttpServerResponse response);

  void writeContinue(HttpServerResponse response);

  Context context(HttpServerRequest request);

  EventExecutor eventLoop(Context context);

  /** Returns a promise whose listeners run on the context. */
  <T> Promise<T> promise(Context context);

  /** Runs the task on this thread, with the context as the current one. */
  void dispatch(Context context, Runnable task);

  /** Runs the handler on the context's own thread: at once if that is this one. */
  void emit(Context context, Handler<Void> handler);

  /**
   * Runs the hook when the context's verticle is undeployed, or Vert.x closes, which waits for its
   * future. Vert.x may hold a hook weakly, so the caller must keep the object returned. That is
   * null if it is too late for a hook.
   */
  @Nullable Object onClose(Context context, Supplier<Future<?>> hook);

  /** Returns one object for all contexts that close together: those of a verticle's instance. */
  Object lifetime(Context context);

  /** Returns the pool on which Vert.x reads files, which an application's work cannot fill. */
  Executor fileExecutor(Vertx vertx);

  /** Returns the bytes as a socket would get them: whoever consumes them releases them. */
  ByteBuf byteBuf(Buffer buffer);

  Buffer wrap(ByteBuf bytes);

  /** Finds a file as {@code sendFile} does, on the class path too. */
  File resolve(Vertx vertx, String filename);

  @Nullable String mediaType(String filename);

  private static VertxBridge load() {
    boolean vertx5 =
        Arrays.stream(HttpServerResponse.class.getMethods())
            .noneMatch(method -> method.getName().equals("close"));
    String name = VertxBridge.class.getPackageName() + (vertx5 ? ".Vertx5Bridge" : ".Vertx4Bridge");
    try {
      return Class.forName(name)
          .asSubclass(VertxBridge.class)
          .getDeclaredConstructor()
          .newInstance();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cinch needs Vert.x 4.5 or 5", e);
    }
  }
}
