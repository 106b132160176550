package dev.cinch.compression.internal.intercept;

import dev.cinch.internal.vertx.HeadHook;
import dev.cinch.internal.vertx.PrivateField;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Moves the callbacks that earlier handlers set on the real response over to the proxy. */
final class EarlierCallbacks {
  private static final String CONTEXT = "io.vertx.ext.web.impl.RoutingContextImpl";

  private record Slot(PrivateField field, BiConsumer<HttpServerResponse, Object> set) {}

  private record ContextList(PrivateField field, Consumer<RoutingContext> register) {}

  // Not a ClassValue, through which Vert.x's classes would keep ours from being unloaded.
  private static final Map<Class<?>, List<Slot>> SLOTS = new ConcurrentHashMap<>();

  private static final List<ContextList> LISTS =
      List.of(
          list("headersEndHandlers", ctx -> ctx.addHeadersEndHandler(none -> {})),
          list("bodyEndHandlers", ctx -> ctx.addBodyEndHandler(none -> {})),
          list("endHandlers", ctx -> ctx.addEndHandler(none -> {})));

  private EarlierCallbacks() {}

  /** The context must have the proxy as its response already. */
  static void adopt(RoutingContext root, HttpServerResponse real) {
    List<Slot> slots = SLOTS.computeIfAbsent(real.getClass(), EarlierCallbacks::openSlots);
    for (Slot slot : slots) {
      Object handler = slot.field().get(real);
      if (handler != null) {
        slot.set().accept(root.response(), handler);
      }
    }
    if (slots.isEmpty()) {
      LISTS.forEach(list -> registerAgain(root, list));
    }
  }

  /**
   * For a response that we cannot read, such as Quarkus's wrapper. The context registers each of
   * its lists with the response once; this has it do so again, with ours.
   */
  private static void registerAgain(RoutingContext root, ContextList list) {
    Object handlers = list.field().get(root);
    if (handlers != null) {
      list.field().set(root, null);
      list.register().accept(root);
      list.field().set(root, handlers);
    }
  }

  private static List<Slot> openSlots(Class<?> type) {
    List<Slot> slots = slots(type.getName());
    return slots.stream().allMatch(slot -> slot.field().isOpen()) ? slots : List.of();
  }

  private static List<Slot> slots(String type) {
    return List.of(
        slot(type, "headersEndHandler", HeadHook::move),
        slot(type, "bodyEndHandler", HttpServerResponse::bodyEndHandler),
        slot(type, "endHandler", HttpServerResponse::endHandler),
        slot(type, "closeHandler", HttpServerResponse::closeHandler),
        slot(type, "drainHandler", HttpServerResponse::drainHandler),
        EarlierCallbacks.<Throwable>slot(
            type, "exceptionHandler", HttpServerResponse::exceptionHandler));
  }

  @SuppressWarnings("unchecked") // The field is the one that the setter writes.
  private static <T> Slot slot(
      String type, String name, BiConsumer<HttpServerResponse, Handler<T>> setter) {
    return new Slot(
        new PrivateField(type, name),
        (response, handler) -> setter.accept(response, (Handler<T>) handler));
  }

  private static ContextList list(String name, Consumer<RoutingContext> register) {
    return new ContextList(new PrivateField(CONTEXT, name), register);
  }
}
