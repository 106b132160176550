package dev.cinch.internal.vertx;

import io.vertx.core.Handler;
import io.vertx.core.http.HttpServerResponse;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Runs a task after a response's headers-end callback. Unlike the callbacks of the routing context,
 * it is not dropped by a reroute.
 */
public final class HeadHook {
  // Not a ClassValue, through which Vert.x's classes would keep ours from being unloaded.
  private static final Map<Class<?>, PrivateField> SLOTS = new ConcurrentHashMap<>();

  /** What stands behind a response's proxy, and so has a place for the task of its own. */
  public interface Keeper {
    void afterHeadersEnd(Runnable task);
  }

  private record Chained(@Nullable Handler<Void> first, Runnable task) implements Handler<Void> {
    @Override
    public void handle(Void headersEnd) {
      if (first != null) {
        first.handle(null);
      }
      task.run();
    }
  }

  private HeadHook() {}

  /**
   * Gives a callback that was on the real response to its proxy, which keeps a task apart from it.
   */
  public static void move(HttpServerResponse proxy, @Nullable Handler<Void> callback) {
    if (callback instanceof Chained chained) {
      move(proxy, chained.first());
      attach(proxy, chained.task());
    } else {
      proxy.headersEndHandler(callback);
    }
  }

  /**
   * Attaches the task, unless it is attached. Returns false if it may yet not run: because the
   * response's one callback cannot be read here, or because the application can still replace it.
   */
  @SuppressWarnings("unchecked") // The field is the one that the setter writes.
  public static boolean attach(HttpServerResponse response, Runnable task) {
    if (response instanceof Proxy
        && Proxy.getInvocationHandler(response) instanceof Keeper keeper) {
      keeper.afterHeadersEnd(task);
      return true;
    }
    PrivateField slot =
        SLOTS.computeIfAbsent(
            response.getClass(), type -> new PrivateField(type.getName(), "headersEndHandler"));
    if (slot.isOpen()) {
      Handler<Void> present = (Handler<Void>) slot.get(response);
      if (!(present instanceof Chained chained && chained.task().equals(task))) {
        response.headersEndHandler(new Chained(present, task));
      }
    }
    return false;
  }
}
