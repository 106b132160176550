package dev.cinch.headers.internal;

import dev.cinch.internal.vertx.HeadHook;
import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The policy headers that one response is to get. They are set as its head leaves, so that they
 * survive a cleared head and a reroute, and yield to the application's own.
 */
public final class PolicyHeaders {
  private static final String KEY = "dev.cinch.policyHeaders";
  private static final Handler<Void> NOTHING = none -> {};

  private final RoutingContext ctx;
  private final List<Header> headers = new ArrayList<>(6);
  private final Handler<Void> callback = none -> addAll();
  private final Runnable unlessAdded = this::addUnlessAdded;
  private @Nullable List<Runnable> lastly;
  private @Nullable Map<Class<?>, Object> notes;
  private @Nullable HeadWarnings warnings;
  private int length;
  private int registration = -1;
  private int marker = -1;
  private int pass;
  private boolean lookedAt;
  private volatile boolean added;

  private PolicyHeaders(RoutingContext ctx) {
    this.ctx = ctx;
  }

  /** Safe in a headers-end callback too. */
  public static PolicyHeaders of(RoutingContext ctx) {
    PolicyHeaders pending = ctx.get(KEY);
    if (pending == null) {
      pending = new PolicyHeaders(ctx);
      ctx.put(KEY, pending);
    }
    // A reroute drops every callback, which is how we learn of it.
    boolean isNewPass = pending.marker < 0 || !ctx.removeHeadersEndHandler(pending.marker);
    pending.marker = ctx.addHeadersEndHandler(NOTHING);
    if (isNewPass) {
      pending.pass++;
      pending.lookedAt = false;
      pending.registration = ctx.addHeadersEndHandler(pending.callback);
      HeadHook.attach(ctx.response(), pending.unlessAdded);
    }
    return pending;
  }

  /** Counts the times that the request has been routed. */
  public int pass() {
    return pass;
  }

  /** Offers a header, in place of an outer handler's of the same name. */
  public void offer(Header header) {
    header.offeredTo(this);
    // Callbacks run last first, and those of the handlers before this one are to see its header.
    ctx.removeHeadersEndHandler(registration);
    registration = ctx.addHeadersEndHandler(callback);
    for (int i = 0; i < headers.size(); i++) {
      if (headers.get(i).name().equals(header.name())) {
        headers.set(i, header);
        return;
      }
    }
    headers.add(header);
  }

  /** Returns what an earlier handler has offered under this name. */
  public Header offered(String name) {
    return headers.stream()
        .filter(each -> each.name().equals(name))
        .findAny()
        .orElse(Header.none(name));
  }

  /** Adds a line to the head, and counts its length. */
  public void add(MultiMap sent, CharSequence field, CharSequence value) {
    sent.add(field, value);
    length += field.length() + value.length() + ": \r\n".length();
  }

  /** The first handler of a request is the one that warns, so that each warning comes once. */
  void checkWith(HeadWarnings ofHandler) {
    warnings = warnings == null ? ofHandler : warnings;
  }

  String firstName() {
    return headers.get(0).name();
  }

  boolean wereAdded() {
    return added;
  }

  /**
   * For when the later handlers have returned. It mends the hook, which one of them may have
   * replaced, and tells one caller whether the headers could still be lost.
   */
  boolean needsWatching() {
    if (added || lookedAt) {
      return false;
    }
    lookedAt = true;
    synchronized (ctx.request().connection()) {
      return ctx.response().headWritten() || !HeadHook.attach(ctx.response(), unlessAdded);
    }
  }

  public RoutingContext ctx() {
    return ctx;
  }

  /** Keeps a value, by its class, for as long as the request lasts. */
  public void note(Object value) {
    if (notes == null) {
      notes = new HashMap<>();
    }
    notes.put(value.getClass(), value);
  }

  public <T> @Nullable T noted(Class<T> type) {
    return notes == null ? null : type.cast(notes.get(type));
  }

  /** Adds a member to a list field once every header is set, so that it displaces none of them. */
  public void appendLastly(CharSequence name, String member) {
    if (lastly == null) {
      lastly = new ArrayList<>(2);
    }
    lastly.add(
        () -> {
          MultiMap sent = ctx.response().headers();
          sent.set(
              name,
              Stream.concat(
                      sent.getAll(name).stream().filter(line -> !line.isBlank()), Stream.of(member))
                  .collect(Collectors.joining(", ")));
        });
  }

  private void addUnlessAdded() {
    if (!added) {
      addAll();
    }
    // Only now have the application's callbacks all run, any of which may set the type.
    if (warnings != null) {
      warnings.check(ctx, length);
    }
  }

  private void addAll() {
    added = true;
    MultiMap sent = ctx.response().headers();
    for (Header header : headers) {
      header.addTo(sent, this);
    }
    if (lastly != null) {
      lastly.forEach(Runnable::run);
      lastly = null;
    }
  }
}
