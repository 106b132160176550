package dev.cinch.compression.internal.intercept;

import dev.cinch.compression.internal.response.Response;
import dev.cinch.internal.vertx.HeadHook;
import io.vertx.core.http.HttpServerResponse;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The {@link HttpServerResponse} that the application sees. It is a proxy because no one class can
 * implement the interface of every Vert.x: some methods differ by their return type alone.
 */
final class ResponseProxy implements InvocationHandler, HeadHook.Keeper {
  private static final Class<?>[] INTERFACES = {HttpServerResponse.class};
  private static final Object[] NO_ARGUMENTS = {};
  private static final Map<Method, MethodTable.Call> CALLS = new ConcurrentHashMap<>();

  private final Response response;

  private ResponseProxy(Response response) {
    this.response = response;
  }

  static HttpServerResponse of(Response response) {
    return (HttpServerResponse)
        Proxy.newProxyInstance(
            HttpServerResponse.class.getClassLoader(), INTERFACES, new ResponseProxy(response));
  }

  static @Nullable Response target(HttpServerResponse response) {
    return response instanceof Proxy
            && Proxy.getInvocationHandler(response) instanceof ResponseProxy proxy
        ? proxy.response
        : null;
  }

  @Override
  public void afterHeadersEnd(Runnable task) {
    response.afterHeadersEnd(task);
  }

  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] args) {
    MethodTable.Call call = CALLS.get(method);
    if (call == null) {
      // A method that a later Vert.x adds most likely works as it is.
      call =
          CALLS.computeIfAbsent(
              method, unknown -> MethodTable.find(unknown).orElse(MethodTable.forward(unknown)));
    }
    return call.on(response, (HttpServerResponse) proxy, args == null ? NO_ARGUMENTS : args);
  }
}
