package dev.cinch.internal;

import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Character rules of RFC 9110, text as people type it, and safe quoting for messages. */
public final class Syntax {
  private static final String TOKEN_SYMBOLS = "!#$%&'*+-.^_`|~";

  private static final Pattern CAMEL_HUMP = Pattern.compile("(?<=[a-z0-9])(?=[A-Z])");
  private static final Pattern SPACE = Pattern.compile("[\\h\\v]+");

  private Syntax() {}

  public static boolean isToken(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      boolean alphanumeric =
          (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
      if (!alphanumeric && TOKEN_SYMBOLS.indexOf(c) < 0) {
        return false;
      }
    }
    return !text.isEmpty();
  }

  /** Trims what a paste brings along: white space and a byte-order mark. */
  public static String trim(String text) {
    String stripped = text.strip();
    return stripped.startsWith("\uFEFF") ? stripped.substring(1).strip() : stripped;
  }

  /** Escapes what could break or disguise a line of a log or a message. */
  public static String printable(String text) {
    StringBuilder safe = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      switch (Character.getType(c)) {
        case Character.CONTROL,
            Character.FORMAT,
            Character.LINE_SEPARATOR,
            Character.PARAGRAPH_SEPARATOR ->
            safe.append("\\u").append(HexFormat.of().toHexDigits(c));
        default -> safe.append(c);
      }
    }
    return safe.toString();
  }

  /** Turns {@code scriptSrc}, {@code script_src} or {@code Script-Src} into {@code script-src}. */
  public static String kebab(String name) {
    return CAMEL_HUMP
        .matcher(trim(name))
        .replaceAll("-")
        .replace('_', '-')
        .toLowerCase(Locale.ROOT);
  }

  /** Returns a pasted field's value: on one line, and without its name if that came along. */
  public static String pastedValue(String text, CharSequence field) {
    String line = SPACE.matcher(trim(text)).replaceAll(" ").strip();
    return isPasteOf(line, field) ? line.substring(field.length() + 1).strip() : line;
  }

  public static boolean isPasteOf(String text, CharSequence field) {
    return trim(text).regionMatches(true, 0, field + ":", 0, field.length() + 1);
  }

  /** Returns the known word that this is most likely a slip for, if one is near enough. */
  public static Optional<String> nearest(String word, Collection<String> known) {
    String lower = word.toLowerCase(Locale.ROOT);
    int allowed = Math.max(2, word.length() / 4);
    return known.stream()
        .sorted()
        .filter(other -> Math.abs(other.length() - word.length()) <= allowed)
        .map(other -> Map.entry(other, distance(lower, other.toLowerCase(Locale.ROOT))))
        .filter(entry -> entry.getValue() <= allowed)
        .min(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey);
  }

  /** As {@link #nearest}, for a word that is not known, and may be right all the same. */
  public static Optional<String> slipFor(String word, Collection<String> known) {
    // Two edits make one short word of another: push of usb.
    return nearest(word, known)
        .filter(near -> !near.equals(word))
        .filter(
            near ->
                word.length() > 5
                    || distance(word, near) == 1
                    || letters(word).equals(letters(near)));
  }

  private static List<Integer> letters(String word) {
    return word.chars().sorted().boxed().toList();
  }

  /** Levenshtein's distance. */
  private static int distance(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 0; i < a.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 0; j < b.length(); j++) {
        int replaced = diagonal + (a.charAt(i) == b.charAt(j) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(replaced, 1 + Math.min(row[j], diagonal));
      }
    }
    return row[b.length()];
  }
}
