package dev.cinch.internal.path;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cinch.internal.Syntax;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A rule's path. It matches what a route of Vert.x with that path does, and may also be written
 * with spaces, accents and parameters in braces.
 *
 * @param shape the decoded path, with {@link #PARAMETER} for each parameter, and without its star
 * @param isPrefix whether it ended with a star
 * @param types the regular expression for each parameter
 */
public record PathPattern(String shape, boolean isPrefix, List<String> types) {
  static final char PARAMETER = '\uFFFE';
  private static final String UNTYPED = "[^/]+";
  private static final Pattern NAME = Pattern.compile(":\\w+(?:::(\\w+))?|\\{ *[\\w.-]+ *}");
  // Those of Vert.x 5.2.
  private static final Map<String, String> TYPES =
      Map.of(
          "integer", "-?\\d+",
          "number", "-?\\d+(?:\\.\\d+)?",
          "boolean", "(?:true|false)",
          "uuid", "\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

  /**
   * Reads a rule's path.
   *
   * @throws IllegalArgumentException with the remedy, if no request could match it as it was meant
   */
  public static PathPattern parse(String text) {
    String path = Syntax.trim(text);
    require(
        path.startsWith("/") && path.lastIndexOf('*', path.length() - 2) < 0,
        text,
        "a path such as /api/*, with a * at its end alone");
    boolean isPrefix = path.endsWith("*");
    List<String> types = new ArrayList<>();
    StringBuilder shape = new StringBuilder();
    Matcher name = NAME.matcher(isPrefix ? path.substring(0, path.length() - 1) : path);
    while (name.find()) {
      String type = name.group(1) == null ? UNTYPED : TYPES.getOrDefault(name.group(1), "");
      require(!type.isEmpty(), text, "one of the types " + new TreeSet<>(TYPES.keySet()));
      types.add(type);
      name.appendReplacement(shape, String.valueOf(PARAMETER));
    }
    String encoded = name.appendTail(shape).toString().replaceAll("//+", "/");
    require(!encoded.matches("(?s).*[{}].*"), text, "a name alone in braces, as in /users/{id}");
    require(!encoded.contains(":"), text, "a name after each colon, as in /users/:id");
    require(
        !encoded.matches("(?s).*[?#].*"), text, "a path alone; a rule sees no query or fragment");
    String decoded = PathText.compose(PathText.decode(encoded));
    require(
        !(decoded + (isPrefix ? "*" : "/")).matches("(?s).*(/\\.\\.?/|[\\\\\\p{Cntrl}]).*")
            && decoded.chars().filter(each -> each == PARAMETER).count() == types.size(),
        text,
        "a path with forward slashes, and no . or .. between them");
    return new PathPattern(decoded, isPrefix, List.copyOf(types));
  }

  /** Returns the regular expression that Vert.x makes of a route's path, which has no star. */
  public static String regexOfRoute(String path) {
    Matcher name = NAME.matcher(path);
    StringBuilder regex = new StringBuilder();
    int end = 0;
    while (name.find()) {
      if (name.group().startsWith(":")) {
        regex.append(Pattern.quote(path.substring(end, name.start())));
        regex.append(name.group(1) == null ? UNTYPED : TYPES.getOrDefault(name.group(1), UNTYPED));
        end = name.end();
      }
    }
    return regex + Pattern.quote(path.substring(end));
  }

  /** Tells whether a parameter takes only some values. */
  boolean isTyped() {
    return types.stream().anyMatch(type -> !type.equals(UNTYPED));
  }

  /** Returns the pieces of a regular expression that matches the path as browsers encode it. */
  public List<String> encodedPieces() {
    return pieces(true);
  }

  /** Returns the path that it also matches, though it is shorter: {@code /a} for {@code /a/*}. */
  @Nullable String stem() {
    return isPrefix && types.isEmpty() && shape.endsWith("/")
        ? shape.substring(0, shape.length() - 1)
        : null;
  }

  /** Tells whether it also matches with one more slash. */
  boolean takesASlash() {
    return !isPrefix && !shape.endsWith("/");
  }

  PathPattern folded() {
    // The end of a prefix is not the end of a name.
    String folded = PathText.fold(isPrefix ? shape + "*" : shape);
    return new PathPattern(
        isPrefix ? folded.substring(0, folded.length() - 1) : folded, isPrefix, types);
  }

  Pattern regex() {
    return Pattern.compile(String.join("", pieces(false)));
  }

  private List<String> pieces(boolean encoded) {
    List<String> pieces = new ArrayList<>();
    Iterator<String> type = types.iterator();
    String stem = stem();
    (stem == null ? shape : stem)
        .codePoints()
        .forEach(each -> pieces.add(each == PARAMETER ? type.next() : literal(each, encoded)));
    // A raw path can hold a byte that a plain dot takes for a line break.
    pieces.add(stem != null ? "(?s:/.*)?" : isPrefix ? "(?s:.*)" : takesASlash() ? "/?" : "");
    return pieces;
  }

  private static String literal(int character, boolean encoded) {
    String text = Character.toString(character);
    if (character == '/' || (character < 0x80 && Character.isLetterOrDigit(character))) {
      return text;
    }
    if (!encoded || "-._~".contains(text)) {
      return Pattern.quote(text);
    }
    byte[] bytes = (character == PathText.INNER_SLASH ? "/" : text).getBytes(UTF_8);
    return "(?:"
        + Pattern.quote(text)
        + "|(?i:"
        + HexFormat.of().withPrefix("%").formatHex(bytes)
        + "))";
  }

  private static void require(boolean holds, String text, String expected) {
    if (!holds) {
      throw new IllegalArgumentException(Syntax.printable(text) + " (expected " + expected + ")");
    }
  }
}
