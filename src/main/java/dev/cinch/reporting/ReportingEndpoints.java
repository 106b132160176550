package dev.cinch.reporting;

import dev.cinch.csp.Finding;
import dev.cinch.headers.internal.ReportUrls;
import dev.cinch.http.FieldLists;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.WireValue;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.greenbytes.http.sfv.ListElement;
import org.greenbytes.http.sfv.Parser;
import org.greenbytes.http.sfv.StringItem;

/**
 * The {@code Reporting-Endpoints} header: names for the URLs that reports go to. Immutable, and
 * checked when it is built: a bad one throws {@link IllegalArgumentException}.
 */
public final class ReportingEndpoints extends WireValue {
  private static final Logger LOG = System.getLogger("dev.cinch.reporting");
  private static final Pattern KEY = Pattern.compile("[a-z*][a-z0-9_.*-]*");

  private final Map<String, String> urls;

  private final List<Finding> notes;

  private ReportingEndpoints(Map<String, String> urls, List<Finding> notes) {
    super(
        urls.entrySet().stream()
            .map(url -> url.getKey() + "=" + StringItem.valueOf(url.getValue()).serialize())
            .collect(Collectors.joining(", ")));
    this.urls = urls;
    this.notes = notes;
  }

  /** Returns an empty builder. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns the endpoints of a map from name to URL, in its order. */
  public static ReportingEndpoints of(Map<String, String> urls) {
    return of(List.copyOf(urls.entrySet()));
  }

  /** Returns the endpoints of these names and URLs, in order. */
  public static ReportingEndpoints of(List<? extends Map.Entry<String, String>> urls) {
    Builder builder = builder();
    urls.forEach(url -> builder.endpoint(url.getKey(), url.getValue()));
    return builder.build();
  }

  /** Reads a header's value, or the whole header. Line breaks and a trailing separator are fine. */
  public static ReportingEndpoints parse(String text) {
    Builder builder = builder();
    for (String member :
        FieldLists.split(
            Syntax.pastedValue(text, ReportUrls.REPORTING_ENDPOINTS).replaceFirst(";$", ""))) {
      String[] parts = member.split("=", 2);
      String name = Syntax.trim(parts[0]);
      StringItem url = quotedUrl(member, parts.length > 1 ? parts[1].strip() : "");
      if (url.get().equals(builder.urls.get(name))) {
        builder.notes.add(new Finding(Finding.Severity.LOW, name, "is given twice", "keep one"));
      } else {
        builder.endpoint(name, url.get());
      }
      if (!url.getParams().isEmpty()) {
        builder.notes.add(
            new Finding(
                Finding.Severity.LOW,
                name,
                "browsers ignore its parameters, and they were left out",
                "remove them"));
      }
    }
    return builder.build();
  }

  /** Returns a builder that holds these endpoints. */
  public Builder toBuilder() {
    Builder builder = builder();
    builder.urls.putAll(urls);
    return builder;
  }

  /** Returns the URL of each name, in order. */
  public Map<String, String> urls() {
    return Collections.unmodifiableMap(urls);
  }

  /** Returns the slips that {@link #parse} forgave, as browsers do. */
  public List<Finding> lint() {
    return notes;
  }

  static void warnUndeliverable(String endpoint, String url) {
    LOG.log(
        Level.WARNING,
        Syntax.printable(
            "Chromium will not deliver reports to "
                + endpoint
                + ", "
                + url
                + "; use an https: URL or a /path"));
  }

  private static StringItem quotedUrl(String member, String value) {
    String problem =
        "browsers would ignore it; write name=\"https://a.example/reports\", with commas between endpoints";
    List<ListElement<?>> parsed;
    try {
      parsed = Parser.parseList(value).get();
    } catch (IllegalArgumentException e) {
      throw Checks.refuse(member, problem);
    }
    // A parameter with a text is another endpoint, after a ; where a comma belongs.
    if (parsed.size() == 1
        && parsed.get(0) instanceof StringItem url
        && url.getParams().values().stream().noneMatch(StringItem.class::isInstance)) {
      return url;
    }
    throw Checks.refuse(member, problem);
  }

  /** Builds {@link ReportingEndpoints}, in the order given. */
  public static final class Builder {
    private final Map<String, String> urls = new LinkedHashMap<>();
    private final List<Finding> notes = new ArrayList<>();

    private Builder() {}

    /**
     * Adds an endpoint. Reports that name none go to the one called {@code default}. A URL that is
     * neither {@code https:} nor a {@code /path} is logged with a warning.
     */
    public Builder endpoint(String name, String url) {
      String key = Syntax.trim(name);
      if (!KEY.matcher(key).matches()) {
        throw Checks.invalid(
            "endpoint name", '"' + name + '"', "a lower-case letter, then those, digits, - _ or .");
      }
      String checked = ReportUrls.check(key, url);
      if (urls.putIfAbsent(key, checked) != null) {
        throw Checks.refuse(key, "is given twice; keep one");
      }
      if (!ReportUrls.isDeliverable(checked)) {
        warnUndeliverable(key, checked);
      }
      return this;
    }

    /** Removes an endpoint, if it is there. */
    public Builder remove(String name) {
      urls.remove(name);
      return this;
    }

    /** Returns the endpoints, of which there must be one at least. */
    public ReportingEndpoints build() {
      if (urls.isEmpty()) {
        throw Checks.invalid(
            "Reporting-Endpoints", "no endpoints", "at least one, such as default=\"/reports\"");
      }
      return new ReportingEndpoints(new LinkedHashMap<>(urls), List.copyOf(notes));
    }
  }
}
