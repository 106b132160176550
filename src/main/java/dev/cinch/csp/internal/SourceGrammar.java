package dev.cinch.csp.internal;

import dev.cinch.internal.Checks;
import dev.cinch.internal.Syntax;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The grammar of source expressions (CSP Level 3, section 2.3.1), and the usual slips from it. */
public final class SourceGrammar {
  public static final String NONCE = "'nonce-{random}'";

  /** These ask for more detail in reports, and allow nothing. */
  static final Set<String> REPORTING =
      Set.of("'report-sample'", "'report-sha256'", "'report-sha384'", "'report-sha512'");

  private static final Set<String> KEYWORDS =
      Stream.concat(
              REPORTING.stream(),
              Stream.of(
                  "'none'",
                  "'self'",
                  "'unsafe-inline'",
                  "'unsafe-eval'",
                  "'unsafe-hashes'",
                  "'wasm-unsafe-eval'",
                  "'trusted-types-eval'",
                  "'strict-dynamic'",
                  "'unsafe-allow-redirects'",
                  "'unsafe-webtransport-hashes'",
                  "'inline-speculation-rules'"))
          .collect(Collectors.toUnmodifiableSet());
  private static final Set<String> COMMON_SCHEMES =
      Set.of("http", "https", "ws", "wss", "data", "blob");
  private static final Pattern PLACEHOLDER = Pattern.compile("'nonce(-\\$?\\{\\w+})?'");
  private static final Pattern NONCE_OR_HASH =
      Pattern.compile("(?i)('(?:nonce|sha256|sha384|sha512)-)([a-z0-9+/_-]+={0,2}')");
  private static final Pattern CODE_KEYWORD =
      Pattern.compile("'(unsafe-(inline|hashes)|strict-dynamic|.*-eval)'");
  private static final Pattern SCHEME = Pattern.compile("[a-z][a-z0-9+.-]*:");
  private static final Pattern HOST =
      Pattern.compile(
          "(?i)((?:[a-z][a-z0-9+.-]*://)?(?:\\*|(?:\\*\\.)?[a-z0-9-][a-z0-9.-]*)(?::(?:\\d+|\\*))?)(/[a-z0-9._~!$&'()*+=:@/%-]*)?");
  private static final Pattern BAD_ESCAPE = Pattern.compile("%(?!\\p{XDigit}{2})");

  private SourceGrammar() {}

  /** Returns the source with its case-insensitive parts in lower case. */
  public static String normalize(String place, String source) {
    String text = Directives.checkValue(place, source);
    String lower = text.toLowerCase(Locale.ROOT);
    if (KEYWORDS.contains(lower) || SCHEME.matcher(lower).matches()) {
      return lower;
    }
    if (PLACEHOLDER.matcher(lower).matches()) {
      return NONCE;
    }
    Matcher coded = NONCE_OR_HASH.matcher(text);
    if (coded.matches()) {
      return coded.group(1).toLowerCase(Locale.ROOT) + coded.group(2);
    }
    refuseSlips(place, text, lower);
    Matcher host = HOST.matcher(text);
    if (!host.matches() || host.group(1).contains("..") || BAD_ESCAPE.matcher(text).find()) {
      throw Checks.refuse(
          place,
          text
              + " is no source; write a 'keyword', a scheme such as https: or a host such as *.a.example/path, with no query");
    }
    return host.group(1).toLowerCase(Locale.ROOT) + Objects.requireNonNullElse(host.group(2), "");
  }

  public static boolean isHost(String source) {
    return !source.startsWith("'") && !SCHEME.matcher(source).matches();
  }

  static boolean isNonceOrHash(String source) {
    return source.startsWith("'nonce-") || source.startsWith("'sha");
  }

  /** Tells whether it is one of those that concern scripts or styles alone. */
  static boolean isForCode(String source) {
    return isNonceOrHash(source) || CODE_KEYWORD.matcher(source).matches();
  }

  private static void refuseSlips(String place, String text, String lower) {
    String quoted = "'" + lower.replace("\"", "") + "'";
    if (KEYWORDS.contains(quoted)) {
      throw Checks.refuse(place, text + " would be read as a host name; write " + quoted);
    }
    if (NONCE_OR_HASH.matcher(quoted).matches()) {
      throw Checks.refuse(
          place, text + " would be read as a host name; write '" + text.replace("\"", "") + "'");
    }
    if (COMMON_SCHEMES.contains(lower)) {
      throw Checks.refuse(place, text + " would be read as a host name; write " + lower + ":");
    }
    if (DirectiveNames.KNOWN.contains(lower) || Linter.OBSOLETE.containsKey(lower)) {
      throw Checks.refuse(place, text + " would be read as a host name; put a ; before it");
    }
    if (text.startsWith("'")) {
      throw Checks.refuse(
          place,
          text
              + " is no keyword, nonce or hash; "
              + Syntax.nearest(lower, KEYWORDS)
                  .map(near -> "write " + near)
                  .orElse("hosts and schemes take no quotes"));
    }
  }
}
