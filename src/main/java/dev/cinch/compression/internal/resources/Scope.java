package dev.cinch.compression.internal.transform;

import dev.cinch.compression.internal.codec.ContextPool;
import dev.cinch.compression.internal.codec.Prepared;
import dev.cinch.compression.internal.resources.LoadMonitor;
import dev.cinch.compression.internal.resources.Workers;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Context;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Ties resources to a verticle's instance. When the last is undeployed, our threads and the pooled
 * native memory go. A response's stream is not among them: it ends with its connection.
 */
public final class Scope {
  // Code outside any verticle shares the scope of its Vertx.
  private static final Map<Object, Scope> OPEN = new ConcurrentHashMap<>();

  private final Set<EncodingStream> streams = ConcurrentHashMap.newKeySet();
  private @Nullable Object closeHook;

  private Scope() {}

  public static Scope of(Context context) {
    Object key = VertxBridge.INSTANCE.lifetime(context);
    Scope scope = OPEN.get(key);
    return scope != null ? scope : open(key, context);
  }

  /** Aborts the stream if it is still open when the scope ends. */
  public void adopt(EncodingStream stream) {
    streams.add(stream);
    stream.outcome().onComplete(done -> streams.remove(stream));
  }

  private static synchronized Scope open(Object key, Context context) {
    Scope scope = OPEN.getOrDefault(key, new Scope());
    if (scope.closeHook == null) {
      scope.closeHook = VertxBridge.INSTANCE.onClose(context, () -> scope.close(key));
    }
    // A response that outlives its deployment still works, but nothing is kept for it.
    if (scope.closeHook != null) {
      OPEN.put(key, scope);
      Workers.keepIdle();
      LoadMonitor.allow(true);
      ContextPool.keepIdle(true);
    }
    return scope;
  }

  private void close(Object key) {
    streams.forEach(
        stream -> stream.abort(new CancellationException("the verticle was undeployed")));
    synchronized (Scope.class) {
      OPEN.remove(key);
      if (OPEN.isEmpty()) {
        Workers.stop();
        LoadMonitor.allow(false);
        ContextPool.keepIdle(false);
        Prepared.evictAll();
      }
    }
  }
}
