package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.ContextPool;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Context;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Ties resources to a deployment. When one ends its open streams are aborted, and when the last
 * ends the worker threads and pooled native memory go too.
 */
public final class Scope {
  private static final Map<Scope, Object> OPEN_WITH_HOOK = new HashMap<>();

  private final Set<EncodingStream> streams = ConcurrentHashMap.newKeySet();

  private Scope() {}

  public static Scope of(Context context) {
    Scope scope = context.get(Scope.class);
    return scope != null ? scope : open(context);
  }

  void add(EncodingStream stream) {
    streams.add(stream);
  }

  void remove(EncodingStream stream) {
    streams.remove(stream);
  }

  private static synchronized Scope open(Context context) {
    Scope existing = context.get(Scope.class);
    if (existing != null) {
      return existing;
    }
    Scope scope = new Scope();
    context.put(Scope.class, scope);
    try {
      OPEN_WITH_HOOK.put(scope, VertxBridge.INSTANCE.onClose(context, scope::close));
      ContextPool.keepIdle(true);
    } catch (IllegalStateException alreadyClosed) {
      // A response that outlives its deployment still works; nothing is kept for it.
      return scope;
    }
    return scope;
  }

  private void close() {
    streams.forEach(
        stream -> stream.abort(new CancellationException("the verticle was undeployed")));
    synchronized (Scope.class) {
      OPEN_WITH_HOOK.remove(this);
      if (OPEN_WITH_HOOK.isEmpty()) {
        Workers.stop();
        ContextPool.keepIdle(false);
      }
    }
  }
}
