package dev.cinch.compression.internal.decide;

import static dev.cinch.http.HeaderNames.Conditional.IF_MATCH;
import static dev.cinch.http.HeaderNames.Conditional.IF_NONE_MATCH;
import static dev.cinch.http.HeaderNames.Conditional.IF_RANGE;
import static dev.cinch.http.HeaderNames.Range.RANGE;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.DictionaryCodec;
import dev.cinch.http.Methods;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps entity tags true to the bytes sent, and hides that from the application. One a request. */
public final class Tags {
  // Two hyphens, since an application's own tag may well end in "-br".
  private static final String MARK = "--";
  private static final int MAX_DICTIONARY_MARKS = 16;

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
  public void prepare(
      MultiMap request,
      HttpMethod method,
      Rules rules,
      AcceptEncoding accepted,
      @Nullable String dictionaryHash) {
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
    for (String mark : marks(request, rules)) {
      strip(request, IF_MATCH, mark);
      // A cache must not be told to reuse bytes for a client that cannot read them.
      if ((!retrieves || isReadable(mark, accepted, dictionaryHash))
          && strip(request, IF_NONE_MATCH, mark)) {
        strippedCodings.add(mark);
      }
      holdsEncodedBytes |= ifRange != null && ifRange.contains(MARK + mark);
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

  /** Returns the suffixes of ours that the request's tags may have. */
  private static List<String> marks(MultiMap request, Rules rules) {
    if (rules.tags() != Mode.SUFFIX) {
      return List.of();
    }
    Stream<String> withDictionary =
        rules.dictionaries().isEmpty()
            ? Stream.empty()
            : Stream.of(IF_MATCH, IF_NONE_MATCH, IF_RANGE)
                .flatMap(field -> request.getAll(field).stream())
                .flatMap(value -> DictionaryCodec.TAG_MARK.matcher(value).results())
                .map(found -> found.group())
                .limit(MAX_DICTIONARY_MARKS);
    return Stream.concat(rules.codecs().stream().map(Codec::name), withDictionary).toList();
  }

  private static boolean isReadable(
      String mark, AcceptEncoding accepted, @Nullable String dictionaryHash) {
    Matcher withDictionary = DictionaryCodec.TAG_MARK.matcher(mark);
    if (!withDictionary.matches()) {
      return accepted.weight(mark) > 0;
    }
    return accepted.weight(withDictionary.group(1)) > 0
        && dictionaryHash != null
        && dictionaryHash.startsWith(withDictionary.group(2));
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
