package dev.cinch.http;

import io.vertx.core.http.HttpHeaders;
import java.util.List;

/** Field names by topic, in lower case, and in the form that Vert.x writes fastest. */
public final class HeaderNames {
  private HeaderNames() {}

  /** The fields about what a body is (RFC 9110, section 8). */
  public static final class Representation {
    public static final CharSequence CONTENT_TYPE = name("content-type");
    public static final CharSequence CONTENT_ENCODING = name("content-encoding");
    public static final CharSequence CONTENT_LANGUAGE = name("content-language");
    public static final CharSequence CONTENT_LENGTH = name("content-length");
    public static final CharSequence CONTENT_LOCATION = name("content-location");
    public static final CharSequence LAST_MODIFIED = name("last-modified");
    public static final CharSequence ETAG = name("etag");
    public static final List<CharSequence> ALL =
        List.of(
            CONTENT_TYPE,
            CONTENT_ENCODING,
            CONTENT_LANGUAGE,
            CONTENT_LENGTH,
            CONTENT_LOCATION,
            LAST_MODIFIED,
            ETAG);

    private Representation() {}
  }

  /** The fields about caching (RFC 9111). */
  public static final class Caching {
    public static final CharSequence AGE = name("age");
    public static final CharSequence CACHE_CONTROL = name("cache-control");
    public static final CharSequence EXPIRES = name("expires");
    public static final List<CharSequence> ALL = List.of(AGE, CACHE_CONTROL, EXPIRES);

    private Caching() {}
  }

  /** The fields about authentication (RFC 9110, section 11). */
  public static final class Authentication {
    public static final CharSequence WWW_AUTHENTICATE = name("www-authenticate");
    public static final CharSequence AUTHORIZATION = name("authorization");
    public static final CharSequence AUTHENTICATION_INFO = name("authentication-info");
    public static final CharSequence PROXY_AUTHENTICATE = name("proxy-authenticate");
    public static final CharSequence PROXY_AUTHORIZATION = name("proxy-authorization");
    public static final CharSequence PROXY_AUTHENTICATION_INFO = name("proxy-authentication-info");
    public static final List<CharSequence> ALL =
        List.of(
            WWW_AUTHENTICATE,
            AUTHORIZATION,
            AUTHENTICATION_INFO,
            PROXY_AUTHENTICATE,
            PROXY_AUTHORIZATION,
            PROXY_AUTHENTICATION_INFO);

    private Authentication() {}
  }

  /** The fields about content negotiation (RFC 9110, section 12). */
  public static final class Negotiation {
    public static final CharSequence ACCEPT = name("accept");
    public static final CharSequence ACCEPT_CHARSET = name("accept-charset");
    public static final CharSequence ACCEPT_ENCODING = name("accept-encoding");
    public static final CharSequence ACCEPT_LANGUAGE = name("accept-language");
    public static final CharSequence VARY = name("vary");
    public static final List<CharSequence> ALL =
        List.of(ACCEPT, ACCEPT_CHARSET, ACCEPT_ENCODING, ACCEPT_LANGUAGE, VARY);

    private Negotiation() {}
  }

  /** The fields about conditional requests (RFC 9110, section 13). */
  public static final class Conditional {
    public static final CharSequence IF_MATCH = name("if-match");
    public static final CharSequence IF_NONE_MATCH = name("if-none-match");
    public static final CharSequence IF_MODIFIED_SINCE = name("if-modified-since");
    public static final CharSequence IF_UNMODIFIED_SINCE = name("if-unmodified-since");
    public static final CharSequence IF_RANGE = name("if-range");
    public static final List<CharSequence> ALL =
        List.of(IF_MATCH, IF_NONE_MATCH, IF_MODIFIED_SINCE, IF_UNMODIFIED_SINCE, IF_RANGE);

    private Conditional() {}
  }

  /** The fields about range requests (RFC 9110, section 14). */
  public static final class Range {
    public static final CharSequence RANGE = name("range");
    public static final CharSequence ACCEPT_RANGES = name("accept-ranges");
    public static final CharSequence CONTENT_RANGE = name("content-range");
    public static final List<CharSequence> ALL = List.of(RANGE, ACCEPT_RANGES, CONTENT_RANGE);

    private Range() {}
  }

  private static CharSequence name(String name) {
    return HttpHeaders.createOptimized(name);
  }
}
