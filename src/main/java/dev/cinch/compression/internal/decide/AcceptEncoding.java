package dev.cinch.compression.internal.decide;

import static dev.cinch.http.HeaderNames.Negotiation.ACCEPT_ENCODING;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.DictionaryCodec;
import dev.cinch.internal.Syntax;
import io.vertx.core.MultiMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The weights in a request's {@code Accept-Encoding} (RFC 9110, section 12.5.3), in thousandths.
 */
public final class AcceptEncoding {
  private static final int FULL = 1000;
  private static final AcceptEncoding NOTHING = new AcceptEncoding(Map.of());
  private static final Pattern WEIGHT =
      Pattern.compile("(?:[qQ][ \\t]*=[ \\t]*(0(?:\\.\\d{0,3})?|1(?:\\.0{0,3})?))");

  // Nearly every request has one of a few values. Entries are immutable, so a race is harmless.
  private static final @Nullable Parsed[] RECENT = new Parsed[64];
  private static final int MAX_REMEMBERED_LENGTH = 128;

  private record Parsed(String value, AcceptEncoding accepted) {}

  private final Map<String, Integer> weights;
  private final boolean refusesIdentity;

  private AcceptEncoding(Map<String, Integer> weights) {
    this.refusesIdentity = weights.getOrDefault("identity", weights.getOrDefault("*", FULL)) == 0;
    this.weights = weights;
  }

  /** Reads the request's field; without one, only the assumed coding is acceptable. */
  public static AcceptEncoding of(MultiMap requestHeaders, @Nullable String assumed) {
    List<String> lines = requestHeaders.getAll(ACCEPT_ENCODING);
    if (lines.isEmpty()) {
      return assumed == null ? NOTHING : new AcceptEncoding(Map.of(assumed, FULL));
    }
    String value = lines.size() == 1 ? lines.get(0) : String.join(",", lines);
    if (value.length() > MAX_REMEMBERED_LENGTH) {
      return parse(value);
    }
    int slot = value.hashCode() & (RECENT.length - 1);
    Parsed recent = RECENT[slot];
    if (recent == null || !recent.value().equals(value)) {
      recent = new Parsed(value, parse(value));
      RECENT[slot] = recent;
    }
    return recent.accepted();
  }

  public static AcceptEncoding parse(String value) {
    Map<String, Integer> weights = new HashMap<>();
    // The grammar has no quoted strings, so a stray quote must not hide the members after it.
    for (String member : value.split(",", -1)) {
      int semicolon = member.indexOf(';');
      String name = (semicolon < 0 ? member : member.substring(0, semicolon)).trim();
      int weight = semicolon < 0 ? FULL : parseWeight(name, member.substring(semicolon + 1).trim());
      if (weight >= 0 && Syntax.isToken(name)) {
        // Of two weights for one coding the lower holds: a refusal is never overruled.
        weights.merge(canonical(name), weight, Math::min);
      }
    }
    return new AcceptEncoding(weights);
  }

  public int weight(String coding) {
    Integer named = weights.get(coding);
    // A client that did not name a dictionary coding would show a wrong body, and no error.
    return named != null
        ? named
        : DictionaryCodec.isName(coding) ? 0 : weights.getOrDefault("*", 0);
  }

  public boolean refusesIdentity() {
    return refusesIdentity;
  }

  /**
   * Returns the codecs that the client likes best, in the order given; none if it prefers identity.
   */
  public List<Codec> best(List<Codec> codecs) {
    List<Codec> best = new ArrayList<>(codecs.size());
    int top = Math.max(1, weight("identity"));
    for (Codec codec : codecs) {
      int weight = weight(codec.name());
      if (weight > top) {
        top = weight;
        best.clear();
      }
      if (weight == top && mayStandInFor(best, codec)) {
        best.add(codec);
      }
    }
    return best;
  }

  /** Tells whether a later coding may be sent in place of earlier ones, if it is cached or fits. */
  private static boolean mayStandInFor(List<Codec> earlier, Codec later) {
    for (Codec codec : earlier) {
      boolean losesDictionary =
          codec instanceof DictionaryCodec && !(later instanceof DictionaryCodec);
      // Some clients that name deflate cannot read it, and it saves only gzip's twelve more bytes.
      if (losesDictionary || (codec.name().equals("gzip") && later.name().equals("deflate"))) {
        return false;
      }
    }
    return true;
  }

  private static String canonical(String name) {
    String lower = name.toLowerCase(Locale.ROOT);
    // RFC 9110, section 8.4.1.3.
    return lower.equals("x-gzip") ? "gzip" : lower;
  }

  /** Returns -1 for a malformed weight. */
  private static int parseWeight(String name, String text) {
    if (text.equals("0") && name.equalsIgnoreCase("identity")) {
      return 0;
    }
    Matcher weight = WEIGHT.matcher(text);
    return weight.matches() ? (int) Math.round(Double.parseDouble(weight.group(1)) * FULL) : -1;
  }
}
