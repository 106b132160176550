package dev.cinch.testing;

import static dev.cinch.testing.Waiting.await;

import io.vertx.core.AbstractVerticle;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerResponse;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Calls that one compiled test cannot make on every Vert.x, since their signatures differ. */
public final class AnyVertx {
  public static final boolean IS_4 =
      Arrays.stream(HttpServerResponse.class.getMethods())
          .anyMatch(method -> method.getName().equals("close"));

  private AnyVertx() {}

  public static Object call(Class<?> type, Object target, String name, Object... args) {
    for (Method method : type.getMethods()) {
      Class<?>[] types = method.getParameterTypes();
      if (method.getName().equals(name)
          && types.length == args.length
          && IntStream.range(0, args.length)
              .allMatch(
                  i ->
                      args[i] == null
                          ? types[i] == Handler.class
                          : types[i].isPrimitive() || types[i].isInstance(args[i]))) {
        try {
          return method.invoke(target, args);
        } catch (ReflectiveOperationException e) {
          throw new AssertionError(e);
        }
      }
    }
    throw new AssertionError("No method " + name);
  }

  public static String deploy(Vertx vertx, AbstractVerticle verticle, DeploymentOptions options) {
    return (String)
        await((Future<?>) call(Vertx.class, vertx, "deployVerticle", verticle, options));
  }
}
