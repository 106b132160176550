package dev.cinch.internal;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Argument checks whose messages name the setting, the value and what is expected. */
public final class Checks {
  private static final Pattern SIZE =
      Pattern.compile("(\\d{1,19}(?:\\.\\d{1,9})?)\\h*(?:([kmg])i?)?b?", Pattern.CASE_INSENSITIVE);

  /** A builder was given nothing to build. */
  public static final class Empty extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    public Empty(String header, String missing, String example) {
      super(header + ": no " + missing + " (expected at least one, such as " + example + ")");
    }
  }

  private Checks() {}

  public static IllegalArgumentException invalid(String setting, Object value, String expected) {
    return refuse(setting, value + " (expected " + expected + ")");
  }

  /** Returns an error that names the place, then the fault and its remedy. */
  public static IllegalArgumentException refuse(String place, String problem) {
    return new IllegalArgumentException(Syntax.printable(place + ": " + problem));
  }

  public static int inRange(String setting, int value, int min, int max) {
    if (value < min || value > max) {
      throw invalid(setting, value, min + " to " + max);
    }
    return value;
  }

  public static long atLeast(String setting, long value, long min) {
    if (value < min) {
      throw invalid(setting, value, min + " or more");
    }
    return value;
  }

  /** Reads a size such as {@code 512}, {@code 1kb} or {@code 1.5 MiB}; every unit is binary. */
  public static long size(String setting, String text) {
    Matcher size = SIZE.matcher(Syntax.trim(text));
    if (!size.matches()) {
      throw invalid(setting, '"' + text + '"', "a size such as 512, 1kb or 1.5mb");
    }
    String unit = size.group(2);
    int shift = unit == null ? 0 : 10 * (1 + "kmg".indexOf(unit.toLowerCase(Locale.ROOT)));
    double bytes = Double.parseDouble(size.group(1)) * (1L << shift);
    if (bytes >= 0x1p63) {
      throw invalid(setting, '"' + text + '"', "a size under 2^63 bytes");
    }
    return (long) bytes;
  }
}
