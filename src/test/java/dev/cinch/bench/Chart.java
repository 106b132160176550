package dev.cinch.bench;

import java.util.Locale;
import java.util.Map;

/** The rates as an SVG of bars, each scenario to its own scale. */
final class Chart {
  private static final int ROW = 17;
  private static final int PANEL_WIDTH = 450;
  private static final int PANEL_HEIGHT = ROW * (Contender.COLUMNS.size() + 2);

  private final StringBuilder panels = new StringBuilder();
  private int count;

  void add(Scenario scenario, Map<Contender, Scenario.Result> results) {
    double top = results.values().stream().mapToDouble(Scenario.Result::rate).max().orElseThrow();
    draw(
        "<g transform='translate(%d %d)'><text font-weight='bold'>%s</text>",
        12 + count % 2 * PANEL_WIDTH, 48 + count / 2 * PANEL_HEIGHT, scenario.title());
    int y = 0;
    for (Contender contender : results.keySet()) {
      Scenario.Result result = results.get(contender);
      double width = Math.max(1, 170 * result.rate() / top);
      y += ROW;
      draw(
          "<text y='%d'>%s</text><rect x='100' y='%d' width='%.1f' height='12' fill='%s'/><text x='%.1f' y='%d'>%,.0f · %,d B %s</text>",
          y,
          contender.title,
          y - 10,
          width,
          contender == Contender.CINCH ? "#0b8a78" : contender.isPeer() ? "#8a94a6" : "#d5d9e0",
          105 + width,
          y,
          result.rate(),
          result.bytes(),
          result.coding());
    }
    draw("</g>");
    count++;
  }

  String svg() {
    return "<svg xmlns='http://www.w3.org/2000/svg' width='"
        + 2 * PANEL_WIDTH
        + "' height='"
        + (36 + (count + 1) / 2 * PANEL_HEIGHT)
        + "' font-family='sans-serif' font-size='12'>\n"
        + "<rect width='100%' height='100%' fill='white'/><text x='12' y='20' font-size='14'>Requests a second on one core, and bytes sent</text>\n"
        + panels
        + "</svg>\n";
  }

  private void draw(String element, Object... values) {
    panels.append(String.format(Locale.ROOT, element, values)).append('\n');
  }
}
