package dev.cinch.headers.internal;

import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;

/** What a handler offers to a response: one header, or a set that goes together. */
public interface Header {
  /** In lower case. Of two offers under one name, the later holds. */
  String name();

  /** Runs as the handler passes the request on. */
  default void offeredTo(PolicyHeaders response) {}

  /** Runs as the head leaves. A header that the application has set stays as it is. */
  void addTo(MultiMap sent, PolicyHeaders response);

  /**
   * Returns a header that is no looser than this one, nor than another of its name, which may be
   * {@link None}. Most headers restrict nothing, so either will do.
   *
   * @throws IllegalArgumentException if there is no such header
   */
  default Header orStricter(Header other) {
    return this;
  }

  static Header fixed(CharSequence name, Object value) {
    return new Fixed(name.toString(), name, HttpHeaders.createOptimized(value.toString()));
  }

  /** Returns what takes an earlier handler's offer back. */
  static Header none(String name) {
    return new None(name);
  }

  /** A header with the same value for every response. */
  record Fixed(String name, CharSequence field, CharSequence value) implements Header {
    @Override
    public void addTo(MultiMap sent, PolicyHeaders response) {
      if (!sent.contains(field)) {
        response.add(sent, field, value);
      }
    }
  }

  /** No header at all. */
  record None(String name) implements Header {
    @Override
    public void addTo(MultiMap sent, PolicyHeaders response) {}

    @Override
    public Header orStricter(Header other) {
      return other instanceof None ? this : other.orStricter(this);
    }
  }
}
