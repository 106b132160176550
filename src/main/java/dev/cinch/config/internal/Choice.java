package dev.cinch.config.internal;

import dev.cinch.compression.internal.intercept.Interceptor;
import dev.cinch.headers.internal.Header;
import io.vertx.core.Handler;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What one or more rules ask for on a path. Each part has the rank of its rule, and is null if no
 * rule speaks of it.
 */
record Choice(
    List<Ranked<Header>> headers,
    @Nullable Ranked<Handler<RoutingContext>> compression,
    @Nullable Ranked<Boolean> page) {

  record Ranked<T>(int rank, T value) {}

  /** Takes each part from the later of the two rules. */
  Choice merge(Choice other) {
    List<Ranked<Header>> both = new ArrayList<>(headers);
    for (Ranked<Header> header : other.headers) {
      int index = indexOf(header.value().name());
      if (index < 0) {
        both.add(header);
      } else if (header.rank() > both.get(index).rank()) {
        both.set(index, header);
      }
    }
    return new Choice(both, later(compression, other.compression), later(page, other.page));
  }

  /**
   * Returns what is no looser than either, for a path that may name the resource of either.
   *
   * @param standing gives the header that holds where no rule speaks of it
   * @throws IllegalArgumentException if nothing is
   */
  Choice orStricter(Choice other, Function<String, Header> standing) {
    List<Ranked<Header>> both = new ArrayList<>();
    for (Ranked<Header> any : merge(other).headers) {
      String name = any.value().name();
      Header ours = header(name, standing);
      Header theirs = other.header(name, standing);
      both.add(new Ranked<>(0, ours.equals(theirs) ? ours : ours.orStricter(theirs)));
    }
    // Either policy may be there to keep a secret from showing in a body's length.
    Ranked<Handler<RoutingContext>> shared =
        Objects.equals(compression, other.compression)
            ? compression
            : new Ranked<>(0, Interceptor::suspend);
    return new Choice(both, shared, new Ranked<>(0, wantsThePage() && other.wantsThePage()));
  }

  /** Tells whether a response that went round these rules would lack something. */
  boolean isProtective() {
    return !headers.isEmpty() || compression != null;
  }

  boolean wantsThePage() {
    return page == null || page.value();
  }

  private Header header(String name, Function<String, Header> standing) {
    int index = indexOf(name);
    return index < 0 ? standing.apply(name) : headers.get(index).value();
  }

  private int indexOf(String name) {
    for (int index = 0; index < headers.size(); index++) {
      if (headers.get(index).value().name().equals(name)) {
        return index;
      }
    }
    return -1;
  }

  private static <T> @Nullable Ranked<T> later(@Nullable Ranked<T> one, @Nullable Ranked<T> other) {
    return one == null || (other != null && other.rank() > one.rank()) ? other : one;
  }
}
