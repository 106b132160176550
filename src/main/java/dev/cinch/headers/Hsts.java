package dev.cinch.headers;

import dev.cinch.internal.Checks;
import dev.cinch.internal.WireValue;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The value of {@code Strict-Transport-Security} (RFC 6797). Immutable: a setting returns a changed
 * copy.
 */
public final class Hsts extends WireValue {
  private static final Pattern MAX_AGE = Pattern.compile("max-age ?= ?(\"?)(\\d{1,18})\\1");
  // The conditions of hstspreload.org.
  private static final long PRELOAD_SECONDS = Duration.ofDays(365).toSeconds();

  private final long seconds;
  private final boolean includesSubDomains;
  private final boolean preloads;

  private Hsts(long seconds, boolean includesSubDomains, boolean preloads) {
    super(
        "max-age="
            + seconds
            + (includesSubDomains ? "; includeSubDomains" : "")
            + (preloads ? "; preload" : ""));
    this.seconds = seconds;
    this.includesSubDomains = includesSubDomains;
    this.preloads = preloads;
  }

  /** Has browsers use HTTPS alone for this host, for so long. Zero makes them forget it. */
  public static Hsts maxAge(Duration maxAge) {
    return new Hsts(Checks.atLeast("max-age in seconds", maxAge.toSeconds(), 0), false, false);
  }

  /** Extends it to every subdomain, those on an intranet too. */
  public Hsts includeSubDomains() {
    return new Hsts(seconds, true, preloads);
  }

  /**
   * Agrees to be built into browsers, which takes months to undo. It needs a year or more, and
   * {@link #includeSubDomains()}; without them the headers' builder refuses it.
   */
  public Hsts preload() {
    return new Hsts(seconds, includesSubDomains, true);
  }

  /** Reads a value in lower case. */
  static Hsts parse(String place, String text) {
    long seconds = -1;
    Set<String> flags = new HashSet<>();
    for (String part : text.split(";", -1)) {
      String directive = part.strip();
      Matcher maxAge = MAX_AGE.matcher(directive);
      if (seconds < 0 && maxAge.matches()) {
        seconds = Long.parseLong(maxAge.group(2));
      } else if (!directive.isEmpty()
          && !(directive.matches("includesubdomains|preload") && flags.add(directive))) {
        throw Checks.invalid(
            place,
            directive,
            "max-age=SECONDS, includeSubDomains and preload, once each and with ; between them");
      }
    }
    if (seconds < 0) {
      throw Checks.refuse(
          place, "browsers ignore it without a max-age; add one such as max-age=31536000");
    }
    return new Hsts(seconds, flags.contains("includesubdomains"), flags.contains("preload"));
  }

  Hsts checked(String place) {
    if (preloads && (seconds < PRELOAD_SECONDS || !includesSubDomains)) {
      throw Checks.refuse(
          place,
          this
              + " cannot be preloaded; give it includeSubDomains and a max-age of "
              + PRELOAD_SECONDS
              + " or more, or leave preload out");
    }
    return this;
  }
}
