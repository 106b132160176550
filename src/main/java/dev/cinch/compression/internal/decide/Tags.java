package dev.cinch.compression.internal.decide;

import static dev.cinch.http.HeaderNames.Conditional.IF_MATCH;
import static dev.cinch.http.HeaderNames.Conditional.IF_NONE_MATCH;
import static dev.cinch.http.HeaderNames.Conditional.IF_RANGE;
import static dev.cinch.http.HeaderNames.Range.RANGE;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.http.Methods;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps entity tags true to the bytes sent, and hides that from the application. One a request. */
public final class Tags {
  // Two hyphens, since an application's own tag may well end in "-br".
  private static final String MARK = "--";

  public enum Mode {
    SUFFIX,
    WEAKEN,
    KEEP
  }

  private @Nullable String sentIfNoneMatch;
  private final List<String> strippedCodings = new ArrayList<>(0);

  /** Returns the tag of the encoded representation. */
  public static String encoded(String tag, String coding, Mode mode) {
    return switch (mode) {
      case KEEP -> tag;
      case WEAKEN -> tag.startsWith("W/") ? tag : "W/" + tag;
      // Applications do send tags without their quotes.
      case SUFFIX ->
          tag.endsWith("\"")
              ? tag.substring(0, tag.length() - 1) + MARK + coding + '"'
              : tag + MARK + coding;
    };
  }

  /** Rewrites a request's conditions into the application's own tags. */
  public void prepare(MultiMap request, HttpMethod method, Rules rules, AcceptEncoding accepted) {
    boolean noneMatch = request.contains(IF_NONE_MATCH);
    if (noneMatch && sentIfNoneMatch == null) {
      sentIfNoneMatch = String.join(", ", request.getAll(IF_NONE_MATCH));
    }
    String ifRange = request.get(IF_RANGE);
    if (!noneMatch && ifRange == null && !request.contains(IF_MATCH)) {
      return;
    }
    boolean retrieves = Methods.isRetrieve(method);
    boolean holdsEncodedBytes = ifRange != null && ifRange.startsWith("W/");
    for (Codec codec : rules.tags() == Mode.SUFFIX ? rules.codecs() : List.<Codec>of()) {
      String coding = codec.name();
      strip(request, IF_MATCH, coding);
      // A cache must not be told to reuse a coding for a client that cannot read it.
      if ((!retrieves || accepted.weight(coding) > 0) && strip(request, IF_NONE_MATCH, coding)) {
        strippedCodings.add(coding);
      }
      holdsEncodedBytes |= ifRange != null && ifRange.contains(MARK + coding);
    }
    if (holdsEncodedBytes) {
      // A range would be of plain bytes, and the client would splice it onto encoded ones.
      request.remove(RANGE).remove(IF_RANGE);
    }
  }

  /**
   * Returns the tag for a 304 if the client holds an encoded representation, and otherwise null.
   */
  public @Nullable String held(String tag, Mode mode) {
    String sent = sentIfNoneMatch;
    if (sent == null || mode == Mode.KEEP) {
      return null;
    }
    if (mode == Mode.WEAKEN) {
      return sent.contains("W/" + tag) ? "W/" + tag : null;
    }
    String opaque = tag.startsWith("W/") ? tag.substring(2) : tag;
    for (String coding : strippedCodings) {
      if (sent.contains(encoded(opaque, coding, mode))) {
        return encoded(tag, coding, mode);
      }
    }
    return null;
  }

  private static boolean strip(MultiMap request, CharSequence field, String coding) {
    String suffix = MARK + coding;
    String value = String.join(", ", request.getAll(field));
    String plain = (value + ',').replace(suffix + '"', "\"").replace(suffix + ',', ",");
    if (plain.length() > value.length()) {
      return false;
    }
    request.set(field, plain.substring(0, plain.length() - 1));
    return true;
  }
}
