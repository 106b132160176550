package dev.cinch.internal.vertx;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Values that the instances of one verticle share, for as long as it is deployed. */
public final class PerDeployment {
  private record Held(Object value, Object closeHook) {}

  private static final Map<Object, Held> VALUES = new HashMap<>();

  private PerDeployment() {}

  /** Outside a deployment, every call makes a value of its own. */
  public static synchronized <T> T share(Class<T> type, Object key, Supplier<T> create) {
    Context context = Vertx.currentContext();
    if (context == null || context.deploymentID() == null) {
      return create.get();
    }
    Object fullKey = List.of(context.deploymentID(), type, key);
    Held held = VALUES.get(fullKey);
    if (held != null) {
      return type.cast(held.value());
    }
    T value = create.get();
    Object hook = VertxBridge.INSTANCE.onClose(context, () -> forget(fullKey));
    if (hook != null) {
      VALUES.put(fullKey, new Held(value, hook));
    }
    return value;
  }

  public static synchronized int count() {
    return VALUES.size();
  }

  private static synchronized Future<Void> forget(Object key) {
    VALUES.remove(key);
    return Future.succeededFuture();
  }
}
