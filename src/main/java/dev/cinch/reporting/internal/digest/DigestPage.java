package dev.cinch.reporting.internal.digest;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.Finding;
import dev.cinch.csp.Source;
import dev.cinch.csp.internal.DirectiveNames;
import dev.cinch.internal.Syntax;
import dev.cinch.reporting.Proposal;
import dev.cinch.reporting.ReportGroup;
import dev.cinch.reporting.internal.BoundedText;
import dev.cinch.reporting.internal.Json;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Writes a digest as HTML. It has no script and no link, and reads well without its one style
 * sheet.
 */
final class DigestPage {
  private static final String STYLE =
      """
      :root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
      body { max-width: 1040px; margin: 1.5rem auto; padding: 0 1rem }
      h1 { margin: 0; color: #0b8a78 }
      h2 { margin: 1.8rem 0 .4rem; font-size: 1.2rem }
      h3 { margin: 1rem 0 .3rem; font-size: 1rem }
      table { width: 100%; border-collapse: collapse }
      th, td { padding: .45rem .8rem .45rem 0; border-bottom: 1px solid #8884; text-align: left; vertical-align: top }
      th { white-space: nowrap }
      code, pre { font: 13px/1.5 ui-monospace, monospace; overflow-wrap: anywhere; unicode-bidi: isolate }
      pre { margin: 0; padding: .7rem 1rem; border: 1px solid #8884; border-radius: 8px; white-space: pre-wrap }
      pre.copy { user-select: all }
      small { display: block; opacity: .75 }
      ins { background: #0b8a7840; text-decoration: none }
      del { background: #c3333330 }
      mark { padding: 0 .4em; border-radius: 4px }
      td, li, p { overflow-wrap: anywhere }
      td:first-child, td:nth-child(5) { white-space: nowrap }
      @media (max-width: 700px) {
        tr:first-child { display: none }
        tr { display: flex; flex-wrap: wrap; gap: .2rem .8rem; padding: .6rem 0; border-bottom: 1px solid #8884 }
        td { flex: 0 0 100%; min-width: 0; padding: 0; border: 0 }
        td:first-child, .groups td:nth-child(2) { flex: none }
        td:first-child { font-weight: bold }
        td:first-child::after { content: ' \\d7' }
        td:nth-child(5) { opacity: .75; font-size: .85em }
        td:nth-child(5) br { display: none }
      }
      """;

  static final String POLICY =
      ContentSecurityPolicy.builder()
          .defaultSrc(Source.NONE)
          .styleSrc(Source.sha256(STYLE))
          .imgSrc(Source.scheme("data"))
          .baseUri(Source.NONE)
          .formAction(Source.NONE)
          .frameAncestors(Source.SELF)
          .build()
          .toString();

  private static final int MAX_ROWS = 200;
  private static final int CHART_WIDTH = 120;
  private static final int CHART_HEIGHT = 24;
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm", Locale.ROOT).withZone(ZoneOffset.UTC);

  private final DigestView view;
  private final boolean byHour;
  private final BoundedText html;

  private DigestPage(DigestView view, int maxLength) {
    this.html = new BoundedText(maxLength);
    this.view = view;
    Instant hourAgo = Instant.now().minus(Duration.ofHours(1));
    this.byHour = view.groups().stream().anyMatch(group -> group.first().isBefore(hourAgo));
  }

  static String of(DigestView view, int maxLength) {
    DigestPage page = new DigestPage(view, maxLength);
    page.write(
        "<!doctype html><html lang=en><meta charset=utf-8><meta name=viewport content='width=device-width'>");
    page.html.write(
        "<title>Reports</title><link rel=icon href='data:,'><style>" + STYLE + "</style>");
    page.write(
        "<h1>Reports</h1><p>%s in %s, since this server started. Anyone can forge one: read them as hints.</p>",
        count(Proposer.sightings(view.groups()), "report"), count(view.groups().size(), "group"));
    if (!view.leftOut().isEmpty()) {
      page.write(
          "<p id=left-out><mark>Left out</mark> of this page and its proposal, to keep it under 2 MB: %s in %s.</p>",
          count(Proposer.sightings(view.leftOut()), "more report"),
          count(view.leftOut().size(), "rarer group"));
    }
    page.groups(view.groups());
    if (!view.noise().isEmpty()) {
      page.write(
          "<details><summary>%s more from browser extensions, which are set apart</summary>",
          number(Proposer.sightings(view.noise())));
      page.groups(view.noise());
      page.write("</details>");
    }
    page.proposal();
    page.tasks();
    page.findings();
    return page.html.toString();
  }

  private void groups(List<ReportGroup> groups) {
    if (groups.isEmpty()) {
      return;
    }
    write(
        "<table class=groups><tr><th>Count<th>Last %s<th>What<th>Where<th>First and last, UTC",
        byHour ? "48 hours" : "60 minutes");
    for (ReportGroup group : groups.subList(0, Math.min(MAX_ROWS, groups.size()))) {
      write("<tr><td>%s<td>", number(group.count()));
      chart(byHour ? group.byHour() : group.byMinute());
      write(
          "<td><code>%s %s</code><small>%s%s</small><td>",
          group.subject(), group.blocked(), group.type(), group.enforced() ? "" : ", report-only");
      places(List.of(group));
      write("<td>%s to <br>%s", TIME.format(group.first()), TIME.format(group.last()));
    }
    write("</table>");
    if (groups.size() > MAX_ROWS) {
      write(
          "<p>This table leaves out %s, which the proposal takes into account.</p>",
          count(groups.size() - MAX_ROWS, "rarer group"));
    }
  }

  private void chart(List<Integer> counts) {
    int top = Math.max(1, Collections.max(counts));
    double step = (double) CHART_WIDTH / counts.size();
    write(
        "<svg role=img aria-label='At most %s in one %s' width=%s height=%s><path stroke=#8886 d='M0 %<sh%s'/><path stroke=#0b8a78 stroke-width=2 d='",
        top, byHour ? "hour" : "minute", CHART_WIDTH, CHART_HEIGHT, CHART_WIDTH);
    for (int i = 0; i < counts.size(); i++) {
      if (counts.get(i) > 0) {
        write(
            "M%s %sv-%s",
            (i + 0.5) * step, CHART_HEIGHT, Math.max(1, (long) CHART_HEIGHT * counts.get(i) / top));
      }
    }
    write("'/></svg>");
  }

  private void proposal() {
    Proposal proposal = view.proposal();
    String often = view.minSightings() == 1 ? "once" : view.minSightings() + " times";
    write("<h2>Proposal</h2>");
    if (proposal.additions().isEmpty()) {
      write("<p>No source has to be added for what was reported at least %s.</p>", often);
    } else {
      write("<p>These sources were reported at least %s. Add only those that you know.</p>", often);
      write("<table id=additions><tr><th>Count<th>Source<th>Where");
      for (Proposal.Addition addition : proposal.additions()) {
        write(
            "<tr><td>%s<td><code>%s %s</code>",
            number(Proposer.sightings(addition.evidence())),
            addition.directive(),
            addition.source());
        write(
            addition.needsReview()
                ? " <mark>Review: it can run code or carry data off</mark><td>"
                : "<td>");
        places(addition.evidence());
      }
      write("</table>");
    }
    write("<h3>The difference</h3><pre id=difference>");
    proposal.policy().directives().forEach(this::difference);
    write("</pre><h3>As a header</h3><pre id=header class=copy>%s</pre>", view.header());
    write(
        "<h3>As JSON configuration</h3><pre id=configuration class=copy>%s</pre>",
        Json.write(view.configuration()));
    if (view.header().contains(Source.NONCE.toString())) {
      write(
          "<p>Cinch fills in <code>{random}</code> for each response. Another server would not.</p>");
    }
    if (view.current().isReportOnly()) {
      write(
          "<p>To enforce it, take <code>-Report-Only</code> or <code>ReportOnly</code> off its name.</p>");
    }
  }

  private void difference(String directive, List<String> after) {
    List<String> before = view.current().directives().get(directive);
    write(before == null ? "<ins>%s</ins>" : "%s", directive);
    // A new directive starts from the one that it fell back to.
    List<String> old =
        Objects.requireNonNullElse(
            DirectiveNames.effective(view.current().directives(), directive), List.of());
    old.stream()
        .filter(value -> before != null || after.contains(value))
        .forEach(value -> write(after.contains(value) ? " %s" : " <del>%s</del>", value));
    after.stream()
        .filter(value -> !old.contains(value))
        .forEach(value -> write(" <ins>%s</ins>", value));
    write(";\n");
  }

  private void tasks() {
    if (view.proposal().tasks().isEmpty()) {
      return;
    }
    write("<h2>To change in the site</h2><table id=tasks><tr><th>Count<th>What to do<th>Where");
    for (Proposal.Task task : view.proposal().tasks()) {
      write(
          "<tr><td>%s<td><code>%s %s</code><br>%s<td>",
          number(Proposer.sightings(task.evidence())),
          task.directive(),
          task.blocked(),
          task.remedy());
      places(task.evidence());
    }
    write("</table>");
  }

  private void findings() {
    List<Finding> findings = view.current().lint();
    write("<h2>Weaknesses of the current policy</h2>");
    write(findings.isEmpty() ? "<p>None were found.</p><ul>" : "<ul id=findings>");
    findings.forEach(finding -> write("<li>%s", finding));
    write("</ul>");
  }

  private void places(List<ReportGroup> groups) {
    groups.stream()
        .flatMap(group -> group.samples().stream())
        .distinct()
        .forEach(sample -> write("<code>%s</code><br>", sample));
    groups.stream()
        .flatMap(group -> group.pages().stream())
        .distinct()
        .forEach(page -> write("<small>On <code>%s</code></small>", page));
  }

  /** The markup is ours, and every value is escaped. */
  @SuppressWarnings("AnnotateFormatMethod") // That annotation is in a library that we do not ship.
  private void write(String markup, Object... values) {
    html.write(
        String.format(Locale.ROOT, markup, Stream.of(values).map(DigestPage::escape).toArray()));
  }

  private static String escape(Object value) {
    StringBuilder text = new StringBuilder();
    // In ASCII alone, so that the page has as many bytes as characters.
    Syntax.printable(value.toString())
        .codePoints()
        .forEach(
            each ->
                text.append(
                    each > '~' || "&<>\"'".indexOf(each) >= 0
                        ? "&#" + each + ";"
                        : Character.toString(each)));
    return text.toString();
  }

  private static String count(long value, String noun) {
    return number(value) + " " + noun + (value == 1 ? "" : "s");
  }

  private static String number(long value) {
    return String.format(Locale.ROOT, "%,d", value);
  }
}
