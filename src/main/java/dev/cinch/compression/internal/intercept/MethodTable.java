package dev.cinch.compression.internal.intercept;

import static dev.cinch.http.HeaderNames.Representation.CONTENT_LENGTH;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.response.Response;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.compression.internal.wire.Callback;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.streams.ReadStream;
import java.io.RandomAccessFile;
import java.lang.reflect.Method;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What each method of {@link HttpServerResponse}, in every Vert.x, is to a {@link Response}. */
final class MethodTable {
  private static final Set<Class<?>> CHUNKS = Set.of(String.class, Buffer.class, Object.class);
  private static final Set<Class<?>> FILES =
      Set.of(String.class, FileChannel.class, RandomAccessFile.class);

  /** One row of the table. */
  interface Call {
    @Nullable Object on(Response response, HttpServerResponse proxy, Object[] args);
  }

  private MethodTable() {}

  /** Returns nothing for a method that the table does not know. */
  static Optional<Call> find(Method method) {
    Call forward = forward(method);
    return Optional.ofNullable(
        switch (method.getName()) {
          case "write", "end", "send", "sendFile" -> body(method);
          case "writeHead" -> (response, proxy, args) -> response.writeHead();
          case "headers" -> (response, proxy, args) -> response.real().headers();
          case "trailers" -> (response, proxy, args) -> response.trailers();
          case "bytesWritten" -> (response, proxy, args) -> response.bytesWritten();
          case "ended" -> (response, proxy, args) -> response.ended();
          case "closed" -> (response, proxy, args) -> response.closed();
          case "headWritten" -> (response, proxy, args) -> response.headWritten();
          case "writeQueueFull" -> (response, proxy, args) -> response.writeQueueFull();
          case "setWriteQueueMaxSize" ->
              (response, proxy, args) ->
                  response.setWriteQueueMaxSize((Integer) args[0])
                      ? forward.on(response, proxy, args)
                      : proxy;
          case "drainHandler" -> callback(Callback.DRAIN);
          case "headersEndHandler" ->
              fluent((response, handler) -> response.headersEndHandler(typed(handler)));
          case "bodyEndHandler" -> callback(Callback.BODY_END);
          case "endHandler" -> callback(Callback.END);
          case "closeHandler" -> callback(Callback.CLOSE);
          case "exceptionHandler" -> callback(Callback.EXCEPTION);
          case "setStatusCode",
              "setStatusMessage",
              "setChunked",
              "putHeader",
              "addCookie",
              "removeCookie",
              "removeCookies",
              "writeEarlyHints" ->
              after(Response::requireOpenHead, forward);
          case "putTrailer" ->
              (response, proxy, args) ->
                  response.takesTrailers() ? forward.on(response, proxy, args) : proxy;
          case "writeContinue" -> byProtocol(forward, after(Response::requireOpenHead, forward));
          case "push" -> byProtocol(forward, after(Response::requireUnended, forward));
          case "writeCustomFrame" ->
              byProtocol(forward, after(Response::beforeCustomFrame, forward));
          case "writeAltSvc" ->
              byProtocol(
                  after(Response::requireOpenHead, forward),
                  after(Response::beforeCustomFrame, forward));
          case "reset", "cancel", "close" -> reset(method, forward);
          case "equals" ->
              (response, proxy, args) ->
                  args[0] instanceof HttpServerResponse other
                      && response.equals(ResponseProxy.target(other));
          case "getStatusCode",
              "getStatusMessage",
              "isChunked",
              "streamId",
              "setStreamPriority",
              "hashCode",
              "toString" ->
              forward;
          default -> null;
        });
  }

  static Call forward(Method method) {
    return (response, proxy, args) -> response.real().call(method, args, proxy);
  }

  /** Vert.x 4's callback forms are told by declared type, since Quarkus passes null callbacks. */
  private static @Nullable Call body(Method method) {
    List<Class<?>> types = List.of(method.getParameterTypes());
    int last = types.size() - 1;
    if (last < 0 || types.get(last) != Handler.class) {
      return bodyWithFuture(method.getName(), types);
    }
    Call call = bodyWithFuture(method.getName(), types.subList(0, last));
    return call == null
        ? null
        : (response, proxy, args) -> {
          Future<Void> done = typed(call.on(response, proxy, args));
          if (args[last] != null) {
            done.onComplete(MethodTable.<Handler<AsyncResult<Void>>>typed(args[last]));
          }
          return proxy;
        };
  }

  private static @Nullable Call bodyWithFuture(String name, List<Class<?>> types) {
    int count = types.size();
    if (count == 0) {
      return (response, proxy, args) -> response.end(null);
    }
    if (name.equals("sendFile")) {
      return !FILES.contains(types.get(0))
          ? null
          : (response, proxy, args) ->
              response.sendFile(
                  requireNonNull(args[0]),
                  count > 1 ? (Long) args[1] : 0,
                  count > 2 ? (Long) args[2] : Long.MAX_VALUE);
    }
    if (types.get(0) == ReadStream.class) {
      return (response, proxy, args) -> send(proxy, typed(args[0]));
    }
    if (!CHUNKS.contains(types.get(0))) {
      return null;
    }
    return name.equals("write")
        ? (response, proxy, args) -> response.write(chunk(args, count))
        : (response, proxy, args) -> response.end(chunk(args, count));
  }

  /** What the interface's own default does, which on the real response would pass us by. */
  private static Future<Void> send(HttpServerResponse proxy, ReadStream<Buffer> source) {
    if (!proxy.headers().contains(CONTENT_LENGTH)) {
      proxy.setChunked(true);
    }
    return source.pipeTo(proxy);
  }

  private static Buffer chunk(Object[] args, int count) {
    if (args[0] instanceof String text) {
      return Buffers.wrap(
          Bytes.of(text.getBytes(count > 1 ? Charset.forName((String) args[1]) : UTF_8)));
    }
    return (Buffer) requireNonNull(args[0]);
  }

  /** Vert.x 4 answers with a boolean, and Vert.x 5 with a future. */
  private static Call reset(Method method, Call forward) {
    boolean future = method.getReturnType() == Future.class;
    boolean evenIfEnded = method.getName().equals("close");
    return (response, proxy, args) -> {
      if (response.real().isHttp1() && response.ended() && !evenIfEnded) {
        return future ? Future.failedFuture("Response written") : false;
      }
      Future<Void> ready = response.beforeReset();
      if (ready == null) {
        return forward.on(response, proxy, args);
      }
      Future<?> done =
          ready.compose(
              now ->
                  forward.on(response, proxy, args) instanceof Future<?> reset
                      ? reset.map(result -> (Object) result)
                      : Future.succeededFuture());
      return future ? done : true;
    };
  }

  private static Call callback(Callback callback) {
    return fluent((response, handler) -> response.setCallback(callback, typed(handler)));
  }

  private static Call fluent(BiConsumer<Response, Object> setter) {
    return (response, proxy, args) -> {
      setter.accept(response, args[0]);
      return proxy;
    };
  }

  private static Call after(Consumer<Response> first, Call call) {
    return (response, proxy, args) -> {
      first.accept(response);
      return call.on(response, proxy, args);
    };
  }

  private static Call byProtocol(Call http1, Call multiplexed) {
    return (response, proxy, args) ->
        (response.real().isHttp1() ? http1 : multiplexed).on(response, proxy, args);
  }

  // The proxy's own signatures have checked the types, and passed on any null.
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals", "NullAway"})
  private static <T> T typed(@Nullable Object argument) {
    return (T) argument;
  }
}
