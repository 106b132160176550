package dev.cinch.headers.internal;

import dev.cinch.internal.Checks;
import dev.cinch.internal.Syntax;
import io.netty.util.NetUtil;
import java.net.IDN;
import java.net.URL;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts URLs to origins. */
public final class Origins {
  private static final Pattern URL =
      Pattern.compile(
          "(?<scheme>[a-z][a-z0-9+.-]*)://(?<host>\\[[0-9a-f:.]+]|[^\\s/?#:@\\[\\]]+)(?::(?<port>\\*|\\d{1,5}))?(?:[/?#]\\S*)?");
  private static final Pattern SEVERAL = Pattern.compile("(?i)^[^?#]*[,;][a-z][a-z0-9+.-]*://");
  private static final Map<String, Integer> DEFAULT_PORTS = Map.of("http", 80, "https", 443);

  // The JDK maps these to other letters, and so to another domain, than browsers do (UTS 46).
  private static final Pattern DEVIATIONS = Pattern.compile("[\\u00df\\u03c2\\u200c\\u200d]");

  private Origins() {}

  /** Returns the origin as a browser writes it. A subdomain, a host or a port may be {@code *}. */
  public static String of(String url) {
    Matcher parts = URL.matcher(Syntax.trim(url).toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      throw invalid(url);
    }
    if (SEVERAL.matcher(url).find()) {
      throw Checks.invalid("origin", '"' + url + '"', "one URL; give each origin on its own");
    }
    String scheme = parts.group("scheme");
    String port = parts.group("port");
    if (port != null && !port.equals("*")) {
      int number = Integer.parseInt(port);
      if (number > 65_535) {
        throw invalid(url);
      }
      port = number == DEFAULT_PORTS.getOrDefault(scheme, -1) ? null : Integer.toString(number);
    }
    return scheme + "://" + host(parts.group("host"), url) + (port == null ? "" : ":" + port);
  }

  private static String host(String host, String url) {
    if (host.equals("*")) {
      return host;
    }
    if (host.startsWith("[")) {
      byte[] address = NetUtil.createByteArrayFromIpAddressString(host);
      if (address == null || address.length != 16) {
        throw invalid(url);
      }
      return "[" + NetUtil.bytesToIpAddress(address) + "]";
    }
    if (DEVIATIONS.matcher(host).find()) {
      throw Checks.invalid("origin", url, "this host in Punycode (xn--)");
    }
    String wildcard = host.startsWith("*.") ? "*." : "";
    String name;
    try {
      name = IDN.toASCII(host.substring(wildcard.length()));
    } catch (IllegalArgumentException e) {
      throw invalid(url);
    }
    if (!name.matches("[a-z0-9_][a-z0-9_.-]*")) {
      throw invalid(url);
    }
    return wildcard + name;
  }

  private static IllegalArgumentException invalid(String url) {
    return Checks.invalid(
        "origin", '"' + url + '"', "a scheme and a host, as in https://a.example");
  }
}
