package dev.cinch.reporting.internal.digest;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Cuts strangers' URLs and texts down to what is safe to keep. */
final class Urls {
  private static final int MAX_LENGTH = 200;
  private static final Pattern ORIGIN =
      Pattern.compile(
          "(?i)(https?|wss?)://(?:[^/?#]*@)?([a-z0-9._-]{1,253}|\\[[0-9a-f:.]{2,45}])(?::(\\d{1,5}))?(?=[/?#]|$)");
  private static final Pattern SCHEME =
      Pattern.compile("(?i)([a-z][a-z0-9+.-]{0,30}):|(data|blob)$");
  // A servlet's session stands after a semicolon.
  private static final Pattern SECRETS = Pattern.compile("[?#;]");
  // A query, a fragment or a session's name with its value, and a URL's user with the password.
  private static final Pattern SECRETS_IN_TEXT =
      Pattern.compile(
          "[?#][\\w.%\\[\\]-]+=[^\\s\"'`]*|(?<=/[\\w.-]{0,60})([?#]|;\\w+=)[^\\s\"'`]*|(?<=://)[^\\s/\"'`]*@");

  private Urls() {}

  /** Returns the origin, or else the scheme, or else the word that stands in the URL's place. */
  static String originOrKind(@Nullable String url) {
    if (url == null) {
      return "";
    }
    Matcher origin = ORIGIN.matcher(url);
    if (origin.lookingAt()) {
      return origin(origin);
    }
    Matcher scheme = SCHEME.matcher(url);
    return scheme.lookingAt()
        ? scheme.group().replace(":", "").toLowerCase(Locale.ROOT) + ":"
        : clip(beforeSecrets(url));
  }

  static boolean isOrigin(String text) {
    return ORIGIN.matcher(text).matches();
  }

  /**
   * Returns a web URL's origin and path. Any other may be its own content, and keeps its scheme
   * alone.
   */
  static String withoutSecrets(@Nullable String url) {
    Matcher origin = ORIGIN.matcher(url == null ? "" : url);
    return url != null && origin.lookingAt()
        ? clip(origin(origin) + beforeSecrets(url.substring(origin.end())))
        : originOrKind(url);
  }

  /** Returns the start of a text, less the queries of any URLs in it. */
  static String excerpt(@Nullable String text) {
    return text == null ? "" : SECRETS_IN_TEXT.matcher(clip(text)).replaceAll("");
  }

  static String clip(String text) {
    return text.length() <= MAX_LENGTH ? text : text.substring(0, MAX_LENGTH);
  }

  private static String origin(Matcher parts) {
    String scheme = parts.group(1).toLowerCase(Locale.ROOT);
    String port = parts.group(3);
    boolean usual =
        port == null || port.equals(scheme.endsWith("ps") || scheme.equals("wss") ? "443" : "80");
    return scheme + "://" + parts.group(2).toLowerCase(Locale.ROOT) + (usual ? "" : ":" + port);
  }

  private static String beforeSecrets(String url) {
    Matcher start = SECRETS.matcher(url);
    return start.find() ? url.substring(0, start.start()) : url;
  }
}
