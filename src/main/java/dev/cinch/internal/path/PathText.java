package dev.cinch.internal.path;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.text.Normalizer;
import java.util.HexFormat;
import java.util.regex.Pattern;

/** The forms in which requests' paths and rules' paths are compared. */
final class PathText {
  /** Stands for a slash that was encoded, and so divides no segments for a router. */
  static final char INNER_SLASH = '\uFFFF';

  // Windows ignores dots and spaces at the end of a name, and the name of its default stream.
  private static final Pattern IGNORED_ENDING =
      Pattern.compile("(?<![. /])[. ]++(?=/|\\z)|::\\$data(?=/|\\z)|::\\$index_allocation(?=/)");

  private PathText() {}

  /** Decodes percent escapes as UTF-8. An escape that is not whole stays as it is. */
  static String decode(String path) {
    if (path.indexOf('%') < 0) {
      return path;
    }
    StringBuilder text = new StringBuilder(path.length());
    ByteArrayOutputStream escaped = new ByteArrayOutputStream();
    int at = 0;
    while (at < path.length()) {
      if (isEscape(path, at)) {
        escaped.write(HexFormat.fromHexDigits(path, at + 1, at + 3));
        at += 3;
      } else {
        flush(escaped, text);
        text.append(path.charAt(at++));
      }
    }
    flush(escaped, text);
    return text.toString();
  }

  /** Netty gives the bytes of a request line as Latin-1, though a client may have meant UTF-8. */
  static String asUtf8(String latin1) {
    if (latin1.chars().anyMatch(character -> character > 0xff)) {
      return latin1;
    }
    try {
      byte[] bytes = latin1.getBytes(ISO_8859_1);
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException notUtf8) {
      return latin1;
    }
  }

  /**
   * Returns the form that is equal for all the spellings of one file on macOS or Windows. Quarkus
   * may also take a plus sign for a space.
   */
  static String fold(String text) {
    String decoded = compose(text);
    // By way of upper case, since some letters have two lower cases. String's own methods would
    // take
    // quadratic time over a sigma.
    StringBuilder letters = new StringBuilder(decoded.length());
    for (int at = 0; at < decoded.length(); at++) {
      char letter = decoded.charAt(at);
      letters.append(letter == '+' ? ' ' : Character.toLowerCase(Character.toUpperCase(letter)));
    }
    String lower = letters.toString().replace("\u00df", "ss");
    boolean mayHaveEnding =
        lower.endsWith(".") || lower.contains("./") || lower.contains(" ") || lower.contains("$");
    return mayHaveEnding ? IGNORED_ENDING.matcher(lower).replaceAll("") : lower;
  }

  /** Joins each accent with its letter, as browsers and most file systems have them. */
  static String compose(String decoded) {
    return isAscii(decoded) ? decoded : Normalizer.normalize(decoded, Normalizer.Form.NFC);
  }

  static boolean isAscii(String text) {
    for (int at = 0; at < text.length(); at++) {
      if (text.charAt(at) > 0x7f) {
        return false;
      }
    }
    return true;
  }

  private static boolean isEscape(String path, int at) {
    return path.charAt(at) == '%'
        && at + 2 < path.length()
        && HexFormat.isHexDigit(path.charAt(at + 1))
        && HexFormat.isHexDigit(path.charAt(at + 2));
  }

  private static void flush(ByteArrayOutputStream escaped, StringBuilder text) {
    if (escaped.size() > 0) {
      text.append(escaped.toString(UTF_8).replace('/', INNER_SLASH));
      escaped.reset();
    }
  }
}
