package dev.cinch.config.internal;

import java.util.Arrays;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The paths that the rules leave to the page, as a route's regular expression. A handler that
 * passed the others on would not do: at each route that matches, Vert.x forgets the 405, 406 or 415
 * that it was going to answer.
 */
record PagePaths(String regex) {
  // A raw path can hold a byte that a plain dot takes for a line break.
  private static final String ANYTHING = "(?s:.*)";

  static final PagePaths ALL = new PagePaths(ANYTHING);
  static final String PARAMETER = ":\\w+(?:::\\w+)?";

  /** Returns these with a rule's paths added, or taken away. */
  PagePaths with(String path, boolean added) {
    return new PagePaths(
        added ? "(?:" + regexOf(path) + "|" + regex + ")" : "(?!" + regexOf(path) + "\\z)" + regex);
  }

  boolean contains(String path) {
    return path.matches(regex);
  }

  static boolean covers(String rulePath, String path) {
    return path.matches(regexOf(rulePath));
  }

  /** Matches what a route with this path does, whatever the types of its parameters. */
  private static String regexOf(String path) {
    boolean isPrefix = path.endsWith("*");
    String stem = isPrefix ? path.substring(0, path.length() - 1) : path;
    String[] literals = stem.split(PARAMETER, -1);
    if (isPrefix && stem.endsWith("/") && literals.length == 1) {
      return Pattern.quote(stem.substring(0, stem.length() - 1)) + "(?:/" + ANYTHING + ")?";
    }
    return Arrays.stream(literals).map(Pattern::quote).collect(Collectors.joining("[^/]+"))
        + (isPrefix ? ANYTHING : stem.endsWith("/") ? "" : "/?");
  }
}
