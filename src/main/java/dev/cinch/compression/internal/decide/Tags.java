package dev.cinch.compression.internal.decide;

import static dev.cinch.http.HeaderNames.Conditional.IF_MATCH;
import static dev.cinch.http.HeaderNames.Conditional.IF_NONE_MATCH;
import static dev.cinch.http.HeaderNames.Conditional.IF_RANGE;
import static dev.cinch.http.HeaderNames.Range.RANGE;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.DictionaryCodec;
import dev.cinch.http.FieldLists;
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
  // Ends the tag of an application whose own was strong, so that it can be given back as it was.
  private static final String WEAKENED = "-w";
  private static final String WEAK = "W/";
  private static final int MAX_DICTIONARY_MARKS = 16;

  public enum Mode {
    SUFFIX,
    WEAKEN,
    KEEP
  }

  private @Nullable String sentIfNoneMatch;
  private final List<String> strippedCodings = new ArrayList<>(0);

  /**
   * Returns the tag of the encoded representation. It is weak because the bytes of one body in one
   * coding differ: by the level, the cache, padding and flushes (RFC 9110, section 8.8.1).
   */
  public static String encoded(String tag, String coding, Mode mode) {
    boolean weak = tag.startsWith(WEAK);
    return switch (mode) {
      case KEEP -> tag;
      case WEAKEN -> weak ? tag : WEAK + tag;
      case SUFFIX -> weak ? suffixed(tag, coding) : WEAK + suffixed(tag, coding + WEAKENED);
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
    boolean holdsEncodedBytes = ifRange != null && ifRange.startsWith(WEAK);
    for (String mark : marks(request, rules)) {
      holdsEncodedBytes |= strip(request, IF_MATCH, mark);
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
      return sent.contains(WEAK + tag) ? WEAK + tag : null;
    }
    String opaque = tag.startsWith(WEAK) ? tag.substring(2) : tag;
    for (String coding : strippedCodings) {
      if (sent.contains(suffixed(opaque, coding + WEAKENED))) {
        return WEAK + suffixed(opaque, coding + WEAKENED);
      }
      // A cache updates only the entry whose tag it is given, and it may hold a strong one of ours.
      if (sent.contains(suffixed(opaque, coding))) {
        String held = suffixed(opaque, coding);
        return sent.contains(WEAK + held) ? WEAK + held : suffixed(tag, coding);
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

  /** Applications do send tags without their quotes. */
  private static String suffixed(String tag, String suffix) {
    return tag.endsWith("\"")
        ? tag.substring(0, tag.length() - 1) + MARK + suffix + '"'
        : tag + MARK + suffix;
  }

  private static boolean strip(MultiMap request, CharSequence field, String coding) {
    String suffix = MARK + coding;
    List<String> sent = FieldLists.members(request, field);
    List<String> own = sent.stream().map(tag -> withoutSuffix(tag, suffix)).toList();
    if (own.equals(sent)) {
      return false;
    }
    request.set(field, String.join(", ", own));
    return true;
  }

  private static String withoutSuffix(String tag, String suffix) {
    String quote = tag.endsWith("\"") ? "\"" : "";
    int end = tag.length() - quote.length() - suffix.length();
    if (tag.endsWith(suffix + WEAKENED + quote)) {
      return tag.substring(tag.startsWith(WEAK) ? WEAK.length() : 0, end - WEAKENED.length())
          + quote;
    }
    return tag.endsWith(suffix + quote) ? tag.substring(0, end) + quote : tag;
  }
}
