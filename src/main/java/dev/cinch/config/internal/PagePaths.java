package dev.cinch.config.internal;

import dev.cinch.internal.path.PathPattern;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Gives the page's route a regular expression that leaves out the paths which rules keep it off. A
 * handler that passed those on would not do: at each route that matches, Vert.x forgets the 405,
 * 406 or 415 that it was going to answer.
 */
final class PagePaths {
  // Each rule that keeps its rank nests the expression once more.
  private static final int MAX_RANKED = 32;

  private PagePaths() {}

  /**
   * It matches every path that is left to the page. Where one of very many rules takes back part of
   * another, it may match more.
   *
   * @param rules whether each path is for the page; the last that matches wins
   */
  static String regex(List<Map.Entry<PathPattern, Boolean>> rules) {
    int firstRanked = Math.max(0, rules.size() - MAX_RANKED);
    // A raw path can hold a byte that a plain dot takes for a line break.
    String regex = "(?s:.*)";
    for (boolean added : new boolean[] {false, true}) {
      List<List<String>> paths =
          rules.subList(0, firstRanked).stream()
              .filter(rule -> rule.getValue() == added)
              .map(rule -> rule.getKey().encodedPieces())
              .toList();
      regex = paths.isEmpty() ? regex : with(regex, anyOf(paths, 0), added);
    }
    for (Map.Entry<PathPattern, Boolean> rule : rules.subList(firstRanked, rules.size())) {
      regex = with(regex, String.join("", rule.getKey().encodedPieces()), rule.getValue());
    }
    return regex;
  }

  private static String with(String regex, String paths, boolean added) {
    return added ? "(?:" + paths + "|" + regex + ")" : "(?!" + paths + "\\z)" + regex;
  }

  /** Joins the paths that start alike, so that a match costs no more for there being many. */
  private static String anyOf(List<List<String>> paths, int from) {
    if (paths.size() == 1) {
      return String.join("", paths.get(0).subList(from, paths.get(0).size()));
    }
    Map<String, List<List<String>>> byNext =
        paths.stream()
            .collect(
                Collectors.groupingBy(
                    path -> path.size() == from ? "" : path.get(from),
                    LinkedHashMap::new,
                    Collectors.toList()));
    List<String> branches =
        byNext.entrySet().stream()
            .map(
                next ->
                    next.getKey().isEmpty() ? "" : next.getKey() + anyOf(next.getValue(), from + 1))
            .toList();
    return branches.size() == 1 ? branches.get(0) : "(?:" + String.join("|", branches) + ")";
  }
}
