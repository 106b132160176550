package dev.cinch.headers.internal;

import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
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
 * survive a cleared head, and yield to the application's own.
 */
public final class PolicyHeaders implements Handler<Void> {
  private static final String KEY = "dev.cinch.policyHeaders";

  /** A header on offer. */
  public interface Header {
    /** Compared by identity: use one constant for each name. */
    CharSequence name();

    /** Returns null to send none. */
    @Nullable CharSequence value(PolicyHeaders response);
  }

  private record Fixed(CharSequence name, CharSequence text) implements Header {
    @Override
    public CharSequence value(PolicyHeaders response) {
      return text;
    }
  }

  private final RoutingContext ctx;
  private final List<Header> headers = new ArrayList<>(6);
  private @Nullable List<Runnable> lastly;
  private @Nullable Map<Class<?>, Object> notes;
  private int registration;

  private PolicyHeaders(RoutingContext ctx) {
    this.ctx = ctx;
  }

  public static Header fixed(CharSequence name, Object value) {
    return new Fixed(name, HttpHeaders.createOptimized(value.toString()));
  }

  public static Handler<RoutingContext> handler(Header... headers) {
    return ctx -> {
      PolicyHeaders pending = of(ctx);
      for (Header header : headers) {
        pending.offer(header);
      }
      ctx.next();
    };
  }

  public static PolicyHeaders of(RoutingContext ctx) {
    PolicyHeaders pending = ctx.get(KEY);
    // A reroute drops the callback, which is how we learn that it is another response now.
    if (pending == null || !ctx.removeHeadersEndHandler(pending.registration)) {
      pending = new PolicyHeaders(ctx);
      ctx.put(KEY, pending);
    }
    pending.registration = ctx.addHeadersEndHandler(pending);
    return pending;
  }

  /** As {@link #of}, and safe in a headers-end callback, from where ours would not run again. */
  public static PolicyHeaders existing(RoutingContext ctx) {
    PolicyHeaders pending = ctx.get(KEY);
    return pending != null ? pending : of(ctx);
  }

  /** Offers a header, in place of an outer handler's of the same name. */
  @SuppressWarnings({"ReferenceEquality", "UndefinedEquals"})
  public void offer(Header header) {
    for (int i = 0; i < headers.size(); i++) {
      if (headers.get(i).name() == header.name()) {
        headers.set(i, header);
        return;
      }
    }
    headers.add(header);
  }

  public RoutingContext ctx() {
    return ctx;
  }

  /** Keeps a value, by its class, for as long as it is the same response. */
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

  @Override
  public void handle(Void headersEnd) {
    MultiMap sent = ctx.response().headers();
    for (Header header : headers) {
      CharSequence value = sent.contains(header.name()) ? null : header.value(this);
      if (value != null) {
        sent.add(header.name(), value);
      }
    }
    if (lastly != null) {
      lastly.forEach(Runnable::run);
    }
  }
}
