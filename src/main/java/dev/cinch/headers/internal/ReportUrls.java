package dev.cinch.headers.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cinch.internal.Checks;
import dev.cinch.internal.Syntax;
import io.vertx.core.http.HttpHeaders;
import java.net.URI;
import java.net.URISyntaxException;

/** The URLs that reports are sent to. */
public final class ReportUrls {
  public static final CharSequence REPORTING_ENDPOINTS =
      HttpHeaders.createOptimized("reporting-endpoints");

  private ReportUrls() {}

  /** Returns the URI reference in ASCII. */
  public static String check(String place, String url) {
    String clean = Syntax.trim(url);
    try {
      // The JDK's encoder fails on half a surrogate pair.
      if (!clean.isEmpty() && UTF_8.newEncoder().canEncode(clean)) {
        return new URI(clean).toASCIIString();
      }
    } catch (URISyntaxException e) {
      throw Checks.refuse(
          place, '"' + url + "\" is no URI reference (" + e.getReason() + "); percent-encode it");
    }
    throw Checks.invalid(place, '"' + url + '"', "a URL or a /path");
  }

  /** Tells whether Chromium's Reporting API delivers there from an HTTPS page. */
  public static boolean isDeliverable(String url) {
    return url.startsWith("/") || url.regionMatches(true, 0, "https://", 0, 8);
  }
}
