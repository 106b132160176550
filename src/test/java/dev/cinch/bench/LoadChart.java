package dev.cinch.bench;

import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** Bytes and latency against offered load, as an SVG of lines and as a table. */
final class LoadChart {
  private static final List<String> COLOURS = List.of("#0b8a78", "#7a4fb5", "#c9541a", "#2a6fc9");
  private static final int WIDTH = 340;
  private static final int HEIGHT = 220;

  private final Map<Contender, List<OfferedLoad.Point>> lines = new EnumMap<>(Contender.class);
  private final StringBuilder svg = new StringBuilder();

  void add(Contender contender, List<OfferedLoad.Point> points) {
    lines.put(contender, points);
  }

  String table() {
    StringBuilder table = new StringBuilder("\n| Offered, a second |");
    lines.keySet().forEach(contender -> table.append(' ').append(contender.title).append(" |"));
    table.append("\n|").append("---|".repeat(lines.size() + 1));
    for (int step = 0; step < OfferedLoad.RATES.size(); step++) {
      table.append(String.format(Locale.ROOT, "\n| %,d |", OfferedLoad.RATES.get(step)));
      for (List<OfferedLoad.Point> points : lines.values()) {
        table.append(
            step >= points.size()
                ? " |"
                : String.format(
                    Locale.ROOT,
                    " %,.0f B, %,.1f ms |",
                    points.get(step).meanBytes(),
                    points.get(step).p99Millis()));
      }
    }
    return table.toString();
  }

  String svg() {
    svg.setLength(0);
    draw(
        "<svg xmlns='http://www.w3.org/2000/svg' width='900' height='340' font-family='sans-serif' font-size='12'>");
    draw("<rect width='100%%' height='100%%' fill='white'/>");
    panel(
        70,
        "Mean bytes for jQuery, to a browser",
        List.of(29_000, 31_000, 33_000, 35_000),
        point -> (point.meanBytes() - 29_000) / 6000);
    panel(
        520,
        "p99 in milliseconds",
        List.of(1, 10, 100, 1000),
        point -> Math.log10(point.p99Millis()) / 3);
    int x = 70;
    for (Contender contender : lines.keySet()) {
      draw(
          "<text x='%d' y='330' fill='%s' font-weight='bold'>%s</text>",
          x, colour(contender), contender.title);
      x += 130;
    }
    return svg + "</svg>\n";
  }

  /**
   * @param height from 0 at the first mark to 1 at the last
   */
  private void panel(
      int left, String title, List<Integer> marks, ToDoubleFunction<OfferedLoad.Point> height) {
    draw("<g transform='translate(%d 40)'><text y='-18' font-size='14'>%s</text>", left, title);
    for (int mark = 0; mark < marks.size(); mark++) {
      int y = HEIGHT - HEIGHT * mark / (marks.size() - 1);
      draw(
          "<path d='M0 %dh%d' stroke='#d5d9e0'/><text x='-8' y='%d' text-anchor='end'>%,d</text>",
          y, WIDTH, y + 4, marks.get(mark));
    }
    OfferedLoad.RATES.forEach(
        rate ->
            draw(
                "<text x='%d' y='%d' text-anchor='middle'>%,d</text>", x(rate), HEIGHT + 20, rate));
    draw(
        "<text x='%d' y='%d' text-anchor='middle'>Requests offered a second</text>",
        WIDTH / 2, HEIGHT + 40);
    lines.forEach(
        (contender, points) ->
            draw(
                "<polyline points='%s' fill='none' stroke='%s' stroke-width='2'/>",
                points.stream()
                    .map(
                        point ->
                            x(point.rate())
                                + ","
                                + Math.round(
                                    HEIGHT
                                        * (1
                                            - Math.max(
                                                0, Math.min(1, height.applyAsDouble(point))))))
                    .collect(Collectors.joining(" ")),
                colour(contender)));
    draw("</g>");
  }

  private static int x(int rate) {
    return WIDTH * OfferedLoad.RATES.indexOf(rate) / (OfferedLoad.RATES.size() - 1);
  }

  private static String colour(Contender contender) {
    return COLOURS.get(OfferedLoad.CONTENDERS.indexOf(contender));
  }

  private void draw(String element, Object... values) {
    svg.append(String.format(Locale.ROOT, element, values)).append('\n');
  }
}
