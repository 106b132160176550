package dev.cinch.compression.internal.intercept;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.transform.Buffers;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.streams.ReadStream;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The {@link HttpServerResponse} that the application sees. It is a proxy because no one class can
 * implement the interface of every Vert.x: some methods differ by their return type alone.
 */
final class ResponseProxy implements InvocationHandler {
  private static final Class<?>[] INTERFACES = {HttpServerResponse.class};
  private static final Object[] NO_ARGUMENTS = {};
  private static final Map<Method, Call> CALLS = new ConcurrentHashMap<>();
  private static final Set<String> NEED_OPEN_HEAD =
      Set.of(
          "setStatusCode",
          "setStatusMessage",
          "setChunked",
          "putHeader",
          "addCookie",
          "removeCookie",
          "removeCookies",
          "writeEarlyHints");
  private static final Set<String> NEED_OPEN_BODY =
      Set.of("putTrailer", "push", "closeHandler", "exceptionHandler");

  /** One row of the table. It returns the real response where the method is fluent. */
  private interface Call {
    @Nullable Object on(InterceptedResponse response, Object[] args) throws Throwable;
  }

  private final InterceptedResponse response;

  private ResponseProxy(InterceptedResponse response) {
    this.response = response;
  }

  static HttpServerResponse of(InterceptedResponse response) {
    return (HttpServerResponse)
        Proxy.newProxyInstance(
            HttpServerResponse.class.getClassLoader(), INTERFACES, new ResponseProxy(response));
  }

  static @Nullable InterceptedResponse target(HttpServerResponse response) {
    return response instanceof Proxy
            && Proxy.getInvocationHandler(response) instanceof ResponseProxy proxy
        ? proxy.response
        : null;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // It is the very object that must not get out.
  public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] args)
      throws Throwable {
    Call call = CALLS.get(method);
    if (call == null) {
      call = CALLS.computeIfAbsent(method, ResponseProxy::callFor);
    }
    Object result = call.on(response, args == null ? NO_ARGUMENTS : args);
    return result == response.real() ? proxy : result;
  }

  private static Call callFor(Method method) {
    String name = method.getName();
    return switch (name) {
      case "write", "end", "send", "sendFile" -> bodyCall(method);
      case "writeHead" -> (response, args) -> response.writeHead();
      case "bytesWritten" -> (response, args) -> response.bytesWritten();
      case "ended" -> (response, args) -> response.ended();
      case "closed" -> (response, args) -> response.closed();
      case "headWritten" -> (response, args) -> response.headWritten();
      case "writeQueueFull" -> (response, args) -> response.writeQueueFull();
      case "setWriteQueueMaxSize" ->
          (response, args) -> response.setWriteQueueMaxSize((Integer) args[0]);
      case "drainHandler" -> (response, args) -> response.drainHandler(typed(args[0]));
      case "headersEndHandler" -> (response, args) -> response.headersEndHandler(typed(args[0]));
      case "endHandler" ->
          guarded(
              method,
              (response, args) -> response.real().endHandler(response.onContext(typed(args[0]))));
      case "bodyEndHandler" ->
          (response, args) -> response.real().bodyEndHandler(response.onContext(typed(args[0])));
      case "writeCustomFrame" -> after(InterceptedResponse::beforeCustomFrame, forward(method));
      case "reset", "cancel", "close" -> closeCall(method);
      case "equals" ->
          (response, args) ->
              args[0] instanceof HttpServerResponse other && response.equals(target(other));
      default -> {
        if (NEED_OPEN_HEAD.contains(name)) {
          yield after(InterceptedResponse::requireOpenHead, forward(method));
        }
        yield NEED_OPEN_BODY.contains(name) ? guarded(method, forward(method)) : forward(method);
      }
    };
  }

  /** Vert.x 4's callback forms are told by declared type, since Quarkus passes null callbacks. */
  private static Call bodyCall(Method method) {
    List<Class<?>> types = List.of(method.getParameterTypes());
    int last = types.size() - 1;
    if (last < 0 || types.get(last) != Handler.class) {
      return futureCall(method, types.size());
    }
    Call call = futureCall(method, last);
    return (response, args) -> {
      Future<Void> done = typed(call.on(response, args));
      if (args[last] != null) {
        done.onComplete(ResponseProxy.<Handler<AsyncResult<Void>>>typed(args[last]));
      }
      return response.real();
    };
  }

  private static Call futureCall(Method method, int count) {
    if (count == 0) {
      return (response, args) -> response.end(null);
    }
    if (method.getName().equals("sendFile")) {
      return (response, args) ->
          response.sendFile(
              requireNonNull(args[0]),
              count > 1 ? (Long) args[1] : 0,
              count > 2 ? (Long) args[2] : Long.MAX_VALUE);
    }
    if (method.getParameterTypes()[0] == ReadStream.class) {
      return (response, args) -> response.send(typed(args[0]));
    }
    return method.getName().equals("write")
        ? (response, args) -> response.write(chunk(args, count))
        : (response, args) -> response.end(chunk(args, count));
  }

  private static Buffer chunk(Object[] args, int count) {
    if (args[0] instanceof String text) {
      return Buffers.wrap(
          Bytes.of(text.getBytes(count > 1 ? Charset.forName((String) args[1]) : UTF_8)));
    }
    return (Buffer) requireNonNull(args[0]);
  }

  private static Call closeCall(Method method) {
    Call forward = forward(method);
    return (response, args) -> {
      if (!response.isFinishing()) {
        response.abandon();
        return forward.on(response, args);
      }
      // As Vert.x does on HTTP/1.x, a response that has ended is left to arrive whole.
      if (method.getName().equals("close")) {
        response.closeWhenSent();
      }
      if (method.getReturnType() != Future.class) {
        return false;
      }
      return method.getName().equals("cancel")
          ? Future.succeededFuture(false)
          : Future.failedFuture("Response written");
    };
  }

  /** Refuses the call once the response has ended, unless it only removes a handler. */
  private static Call guarded(Method method, Call call) {
    boolean setsHandler = method.getParameterTypes()[0] == Handler.class;
    return (response, args) -> {
      if (!setsHandler || args[0] != null) {
        response.requireOpenBody();
      }
      return call.on(response, args);
    };
  }

  private static Call after(Consumer<InterceptedResponse> first, Call call) {
    return (response, args) -> {
      first.accept(response);
      return call.on(response, args);
    };
  }

  private static Call forward(Method method) {
    return (response, args) -> {
      try {
        return method.invoke(response.real(), args);
      } catch (InvocationTargetException e) {
        throw requireNonNull(e.getCause());
      }
    };
  }

  // The proxy's own signatures have checked the types, and passed on any null.
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals", "NullAway"})
  private static <T> T typed(@Nullable Object argument) {
    return (T) argument;
  }
}
