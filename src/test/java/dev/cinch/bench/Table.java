package dev.cinch.bench;

import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** The rates as rows of a Markdown table. */
final class Table {
  static final String HEAD =
      Contender.COLUMNS.stream()
              .map(contender -> contender.title)
              .collect(
                  Collectors.joining(
                      " | ", "| Body, request | ", " | ÷ fastest peer | ÷ limit |\n|"))
          + "---|".repeat(Contender.COLUMNS.size() + 3);

  private Table() {}

  static String row(Scenario scenario, Map<Contender, Scenario.Result> results) {
    StringJoiner row = new StringJoiner(" | ", "| ", " |").add(scenario.title());
    for (Contender contender : Contender.COLUMNS) {
      Scenario.Result result = results.get(contender);
      row.add(
          result == null
              ? ""
              : String.format(
                  Locale.ROOT,
                  "%,.0f (%,d B %s)",
                  result.rate(),
                  result.bytes(),
                  result.coding().replace("identity", "plain")));
    }
    double cinch = results.get(Contender.CINCH).rate();
    double peer =
        results.keySet().stream()
            .filter(Contender::isPeer)
            .mapToDouble(contender -> results.get(contender).rate())
            .max()
            .orElse(0);
    row.add(peer == 0 ? "" : String.format(Locale.ROOT, "%.2f", cinch / peer));
    return row.add(
            results.containsKey(Contender.LIMIT)
                ? Math.round(100 * cinch / results.get(Contender.LIMIT).rate()) + "%"
                : "")
        .toString();
  }
}
