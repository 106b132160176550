package dev.cinch.testing;

import static dev.cinch.testing.Waiting.await;
import static java.util.Comparator.comparing;

import io.vertx.core.AbstractVerticle;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.auth.User;
import io.vertx.ext.web.RoutingContext;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Calls that one compiled test cannot make on every Vert.x, since their signatures differ. */
public final class AnyVertx {
  public static final boolean IS_4 =
      Arrays.stream(HttpServerResponse.class.getMethods())
          .anyMatch(method -> method.getName().equals("close"));

  public static final boolean HAS_MULTIPLEX =
      Arrays.stream(HttpServerOptions.class.getMethods())
          .anyMatch(method -> method.getName().equals("setHttp2MultiplexImplementation"));

  private AnyVertx() {}

  /** Chooses Vert.x 5.2's other implementation of HTTP/2. */
  public static HttpServerOptions multiplexed(HttpServerOptions options) {
    call(HttpServerOptions.class, options, "setHttp2MultiplexImplementation", true);
    return options;
  }

  /** Throws what the method throws, so that it is not taken for a failed assertion. */
  public static Object call(Class<?> type, Object target, String name, Object... args) {
    // Methods come in no fixed order, and the erased end(T) takes a String that it cannot cast.
    Method method =
        Arrays.stream(type.getMethods())
            .filter(each -> each.getName().equals(name) && fits(each.getParameterTypes(), args))
            .min(comparing(each -> List.of(each.getParameterTypes()).contains(Object.class)))
            .orElseThrow(() -> new AssertionError("No method " + name));
    try {
      return method.invoke(target, args);
    } catch (ReflectiveOperationException e) {
      if (e.getCause() instanceof RuntimeException thrown) {
        throw thrown;
      }
      throw new AssertionError(e);
    }
  }

  private static boolean fits(Class<?>[] types, Object[] args) {
    return types.length == args.length
        && IntStream.range(0, args.length)
            .allMatch(
                i ->
                    args[i] == null
                        ? types[i] == Handler.class
                        : types[i].isPrimitive() || types[i].isInstance(args[i]));
  }

  public static void signIn(RoutingContext ctx, User user) {
    Object holder = IS_4 ? ctx : call(RoutingContext.class, ctx, "userContext");
    call(IS_4 ? RoutingContext.class : holder.getClass(), holder, "setUser", user);
  }

  public static String deploy(Vertx vertx, AbstractVerticle verticle, DeploymentOptions options) {
    return (String)
        await((Future<?>) call(Vertx.class, vertx, "deployVerticle", verticle, options));
  }
}
