package dev.cinch.compression.internal.response;

import io.vertx.core.Handler;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A response's callbacks. They sit on the real response, which runs them as it always does, unless
 * that is to end at another time than the application's: then they are detached, and run from here.
 * The connection's lock guards them.
 */
final class Callbacks {
  private final Map<Callback, Handler<?>> handlers = new EnumMap<>(Callback.class);
  private final Wire wire;
  private boolean detached;

  Callbacks(Wire wire) {
    this.wire = wire;
  }

  void set(Callback callback, @Nullable Handler<?> handler) {
    if (!detached || (outlivesTheEnd(callback) && handler == null)) {
      wire.install(callback, handler);
    }
    if (handler == null) {
      handlers.remove(callback);
    } else {
      handlers.put(callback, handler);
    }
  }

  boolean isDetached() {
    return detached;
  }

  boolean hearOfTheEnd() {
    return handlers.containsKey(Callback.BODY_END) || handlers.containsKey(Callback.END);
  }

  /** Only slots that we filled are emptied: another may hold what an earlier handler put there. */
  void detach() {
    detached = true;
    for (Callback callback : handlers.keySet()) {
      if (!outlivesTheEnd(callback)) {
        // Not null, which Quarkus's wrapper would call.
        wire.install(callback, ignored -> {});
      }
    }
  }

  /**
   * A short HTTP/2 body closes its stream inside {@code end}, before the end callbacks, and the
   * routing context then reports a failure. Encoding makes bodies short, so the close must wait.
   */
  void delayClose() {
    if (outlivesTheEnd(Callback.CLOSE) && handlers.containsKey(Callback.CLOSE) && !detached) {
      Handler<Void> later = none -> wire.context().runOnContext(now -> run(Callback.CLOSE, null));
      wire.install(Callback.CLOSE, later);
    }
  }

  void attach() {
    if (detached) {
      detached = false;
      handlers.forEach(wire::install);
    }
  }

  /** Runs one, outside the lock. */
  @SuppressWarnings("unchecked") // The caller knows what each callback takes.
  void run(Callback callback, @Nullable Object event) {
    Handler<@Nullable Object> handler;
    synchronized (wire.lock()) {
      handler = (Handler<@Nullable Object>) handlers.get(callback);
    }
    if (handler != null) {
      handler.handle(event);
    }
  }

  /** An HTTP/2 stream reports its close after a good end too. */
  private boolean outlivesTheEnd(Callback callback) {
    return callback == Callback.CLOSE && !wire.isHttp1();
  }
}
