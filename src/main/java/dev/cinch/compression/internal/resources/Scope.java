package dev.cinch.compression.internal.resources;

import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Ties resources to a verticle's instance. When the last is undeployed, our threads and all that we
 * keep for later responses go.
 */
public final class Scope {
  /** Work that has something to do before its verticle is undeployed, or Vert.x closes. */
  public interface Member {
    Future<Void> beforeUndeploy();
  }

  // Code outside any verticle shares the scope of its Vertx.
  private static final Map<Object, Scope> OPEN = new ConcurrentHashMap<>();
  private static final List<Runnable> AFTER_THE_LAST = new CopyOnWriteArrayList<>();

  private final Set<Member> members = ConcurrentHashMap.newKeySet();
  private @Nullable Object closeHook;

  private Scope() {}

  public static Scope of(Context context) {
    Object key = VertxBridge.INSTANCE.lifetime(context);
    Scope scope = OPEN.get(key);
    return scope != null ? scope : open(key, context);
  }

  /** Tells whether anything is deployed that later responses could come from. */
  public static boolean isAnyOpen() {
    return !OPEN.isEmpty();
  }

  /** Has a process-wide pool or cache emptied each time that the last scope closes. */
  public static void afterTheLast(Runnable empty) {
    AFTER_THE_LAST.add(empty);
  }

  public void add(Member member) {
    members.add(member);
  }

  public void remove(Member member) {
    members.remove(member);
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
    }
    return scope;
  }

  private Future<?> close(Object key) {
    return Future.join(members.stream().map(Member::beforeUndeploy).toList())
        .andThen(done -> forget(key));
  }

  private static synchronized void forget(Object key) {
    OPEN.remove(key);
    if (OPEN.isEmpty()) {
      Workers.stop();
      LoadMonitor.allow(false);
      AFTER_THE_LAST.forEach(Runnable::run);
    }
  }
}
