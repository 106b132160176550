package dev.cinch.csp;

import dev.cinch.csp.internal.CspHeader;
import dev.cinch.csp.internal.Directives;
import dev.cinch.csp.internal.Linter;
import dev.cinch.csp.internal.PolicyText;
import dev.cinch.csp.internal.Widening;
import dev.cinch.headers.internal.ReportUrls;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.WireValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A Content-Security-Policy. Immutable, and checked when it is built: one that a browser would
 * misread throws {@link IllegalArgumentException}, naming the place and the remedy.
 */
public final class ContentSecurityPolicy extends WireValue {
  private final Map<String, List<String>> directives;
  private final boolean reportOnly;
  private final @Nullable String reportUrl;
  private final List<Finding> notes;

  private ContentSecurityPolicy(
      Map<String, List<String>> directives,
      boolean reportOnly,
      @Nullable String reportUrl,
      List<Finding> notes) {
    super(Directives.serialize(directives));
    this.directives = Collections.unmodifiableMap(directives);
    this.reportOnly = reportOnly;
    this.reportUrl = reportUrl;
    this.notes = notes;
  }

  /** Returns an empty builder. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Returns a policy that allows the page's own scripts, styles, images, requests and forms alone.
   */
  public static ContentSecurityPolicy defaults() {
    return builder()
        .defaultSrc(Source.NONE)
        .scriptSrc(Source.SELF)
        .connectSrc(Source.SELF)
        .imgSrc(Source.SELF)
        .styleSrc(Source.SELF)
        .baseUri(Source.SELF)
        .formAction(Source.SELF)
        .build();
  }

  /**
   * Returns a policy under which only scripts with the nonce, and those that they load, can run.
   */
  public static ContentSecurityPolicy strict() {
    return builder()
        .scriptSrc(Source.NONCE, Source.STRICT_DYNAMIC)
        .objectSrc(Source.NONE)
        .baseUri(Source.NONE)
        .build();
  }

  /**
   * Reads a header's value, or the whole header. Line breaks and a trailing separator are fine, and
   * so are the slips that browsers forgive, such as a repeated source: {@link #lint()} names those.
   */
  public static ContentSecurityPolicy parse(String text) {
    List<ContentSecurityPolicy> policies = parseAll(text);
    if (policies.size() > 1) {
      throw Checks.refuse(
          "Content-Security-Policy",
          "a comma makes this a list of "
              + policies.size()
              + " policies; put a ; between directives,"
              + " or send them all with parseAll (in JSON, as an array)");
    }
    return policies.get(0);
  }

  /** As {@link #parse}, for a header that holds several policies with commas between them. */
  public static List<ContentSecurityPolicy> parseAll(String text) {
    boolean reportOnly = Syntax.isPasteOf(text, CspHeader.REPORT_ONLY);
    String line = Syntax.pastedValue(text, reportOnly ? CspHeader.REPORT_ONLY : CspHeader.ENFORCED);
    List<ContentSecurityPolicy> policies = new ArrayList<>();
    for (String one : PolicyText.split(line)) {
      PolicyText read = new PolicyText(one);
      Builder builder = builder().reportOnly(reportOnly);
      builder.directives.putAll(read.directives());
      builder.notes.addAll(read.notes());
      policies.add(builder.build());
    }
    return List.copyOf(policies);
  }

  /**
   * Returns the policy of a map, in its order. Names are in kebab-case or camelCase. A value is a
   * text or a list, written as in the header; {@code true} gives a directive with no value and
   * {@code false} none.
   */
  public static ContentSecurityPolicy of(Map<String, ?> directives) {
    Builder builder = builder();
    directives.forEach(
        (name, value) -> {
          if (!Boolean.FALSE.equals(value)) {
            builder.set(
                Directives.checkName(Syntax.kebab(name)),
                Boolean.TRUE.equals(value) ? List.of() : Settings.asWords(name, value));
          }
        });
    return builder.build();
  }

  /** Returns a builder that holds this policy. Setting one of its directives replaces it. */
  public Builder toBuilder() {
    Builder builder = builder().reportOnly(reportOnly);
    builder.directives.putAll(directives);
    builder.order.addAll(directives.keySet());
    builder.notes.addAll(notes);
    if (reportUrl != null) {
      builder.remove("report-uri").reportToUrl(reportUrl);
    }
    return builder;
  }

  /** Returns the values of each directive, in order. */
  public Map<String, List<String>> directives() {
    return directives;
  }

  /** Tells whether violations are only reported. */
  public boolean isReportOnly() {
    return reportOnly;
  }

  /** Returns what is weak in the policy, the gravest first. */
  public List<Finding> lint() {
    return Linter.lint(directives, reportOnly, notes);
  }

  @Override
  protected Object identity() {
    return List.of(reportOnly, reportUrl != null);
  }

  /** Returns the URL that {@link Builder#reportToUrl} set. */
  public Optional<String> reportToUrl() {
    return Optional.ofNullable(reportUrl);
  }

  static List<String> texts(Object[] values) {
    return Stream.of(values).map(Object::toString).toList();
  }

  /** Builds a {@link ContentSecurityPolicy}, with its directives in the order given, each once. */
  public static final class Builder {
    private final Map<String, List<String>> directives = new LinkedHashMap<>();
    private final Set<String> given = new HashSet<>();
    private final List<Map.Entry<String, List<String>>> additions = new ArrayList<>();
    private final List<String> order = new ArrayList<>();
    private final List<Finding> notes = new ArrayList<>();
    private boolean reportOnly;
    private @Nullable String reportUrl;

    private Builder() {}

    /** Sets {@code default-src}. */
    public Builder defaultSrc(Source... sources) {
      return set("default-src", texts(sources));
    }

    /** Sets {@code script-src}. */
    public Builder scriptSrc(Source... sources) {
      return set("script-src", texts(sources));
    }

    /** Sets {@code script-src-elem}. */
    public Builder scriptSrcElem(Source... sources) {
      return set("script-src-elem", texts(sources));
    }

    /** Sets {@code script-src-attr}. */
    public Builder scriptSrcAttr(Source... sources) {
      return set("script-src-attr", texts(sources));
    }

    /** Sets {@code style-src}. */
    public Builder styleSrc(Source... sources) {
      return set("style-src", texts(sources));
    }

    /** Sets {@code style-src-elem}. */
    public Builder styleSrcElem(Source... sources) {
      return set("style-src-elem", texts(sources));
    }

    /** Sets {@code style-src-attr}. */
    public Builder styleSrcAttr(Source... sources) {
      return set("style-src-attr", texts(sources));
    }

    /** Sets {@code img-src}. */
    public Builder imgSrc(Source... sources) {
      return set("img-src", texts(sources));
    }

    /** Sets {@code font-src}. */
    public Builder fontSrc(Source... sources) {
      return set("font-src", texts(sources));
    }

    /** Sets {@code connect-src}. */
    public Builder connectSrc(Source... sources) {
      return set("connect-src", texts(sources));
    }

    /** Sets {@code media-src}. */
    public Builder mediaSrc(Source... sources) {
      return set("media-src", texts(sources));
    }

    /** Sets {@code object-src}. */
    public Builder objectSrc(Source... sources) {
      return set("object-src", texts(sources));
    }

    /** Sets {@code manifest-src}. */
    public Builder manifestSrc(Source... sources) {
      return set("manifest-src", texts(sources));
    }

    /** Sets {@code child-src}. */
    public Builder childSrc(Source... sources) {
      return set("child-src", texts(sources));
    }

    /** Sets {@code frame-src}. */
    public Builder frameSrc(Source... sources) {
      return set("frame-src", texts(sources));
    }

    /** Sets {@code fenced-frame-src}. */
    public Builder fencedFrameSrc(Source... sources) {
      return set("fenced-frame-src", texts(sources));
    }

    /** Sets {@code worker-src}. */
    public Builder workerSrc(Source... sources) {
      return set("worker-src", texts(sources));
    }

    /** Sets {@code base-uri}. */
    public Builder baseUri(Source... sources) {
      return set("base-uri", texts(sources));
    }

    /** Sets {@code form-action}. */
    public Builder formAction(Source... sources) {
      return set("form-action", texts(sources));
    }

    /** Sets {@code frame-ancestors}, which takes hosts, schemes, self and none. */
    public Builder frameAncestors(Source... sources) {
      return set("frame-ancestors", texts(sources));
    }

    /** Sets {@code sandbox}; with no flags, everything is restricted. */
    public Builder sandbox(SandboxFlag... flags) {
      return set("sandbox", texts(flags));
    }

    /** Sets {@code webrtc}. */
    public Builder webrtc(WebRtc value) {
      return directive("webrtc", value.toString());
    }

    /**
     * Sets {@code trusted-types}: policy names, {@code *}, {@code 'none'} or {@code
     * 'allow-duplicates'}.
     */
    public Builder trustedTypes(String... policies) {
      return directive("trusted-types", policies);
    }

    /** Sets {@code require-trusted-types-for 'script'}. */
    public Builder requireTrustedTypesForScript() {
      return directive("require-trusted-types-for", "'script'");
    }

    /** Sets {@code upgrade-insecure-requests}. */
    public Builder upgradeInsecureRequests() {
      return directive("upgrade-insecure-requests");
    }

    /** Sets {@code report-uri}. */
    public Builder reportUri(String... urls) {
      return directive("report-uri", urls);
    }

    /** Sets {@code report-to}, to the name of an endpoint. It works on HTTPS alone. */
    public Builder reportTo(String endpoint) {
      return directive("report-to", endpoint);
    }

    /**
     * Sends reports to this URL, on HTTPS and on plain HTTP. It sets {@code report-uri}; on HTTPS
     * the handler also sends {@code report-to}, and defines its endpoint.
     */
    public Builder reportToUrl(String url) {
      reportUrl = Directives.checkValue("reportToUrl", ReportUrls.check("reportToUrl", url));
      return this;
    }

    /** Sets any directive, one newer than this library too, with its values as in the header. */
    public Builder directive(String name, String... values) {
      return set(Directives.checkName(name), List.of(values));
    }

    /**
     * Adds sources to a directive. An absent one starts from the one it falls back to; if there is
     * none, it allows everything already, and stays absent. Nothing that was allowed gets blocked:
     * a hash that would switch {@code 'unsafe-inline'} off is left out, with a finding.
     */
    public Builder allow(String directive, Source... sources) {
      String name = Directives.checkAddition(directive, texts(sources));
      order.add(name);
      // It waits for the directives that are set after this call.
      additions.add(Map.entry(name, texts(sources)));
      return this;
    }

    /** Removes a directive, if it is there. */
    public Builder remove(String directive) {
      String name = Syntax.kebab(directive);
      // What was allowed on top of this directive keeps its restriction.
      additions.forEach(
          addition -> Widening.allow(directives, addition.getKey(), addition.getValue()));
      directives.remove(name);
      given.remove(name);
      order.removeIf(name::equals);
      additions.removeIf(addition -> addition.getKey().equals(name));
      notes.removeIf(note -> note.directive().equals(name));
      if (name.equals("report-uri")) {
        reportUrl = null;
      }
      return this;
    }

    /** Sets whether violations are only reported. */
    public Builder reportOnly(boolean only) {
      reportOnly = only;
      return this;
    }

    /** Returns the policy, which needs at least one directive. */
    public ContentSecurityPolicy build() {
      if (directives.isEmpty()) {
        throw new Checks.Empty("Content-Security-Policy", "directives", "default-src 'self'");
      }
      Map<String, List<String>> widened = new LinkedHashMap<>(directives);
      Set<Finding> allNotes = new LinkedHashSet<>(notes);
      additions.forEach(
          addition ->
              allNotes.addAll(Widening.allow(widened, addition.getKey(), addition.getValue())));
      Map<String, List<String>> built = new LinkedHashMap<>();
      Stream.concat(order.stream(), widened.keySet().stream())
          .forEach(name -> built.computeIfAbsent(name, widened::get));
      if (reportUrl != null
          && (built.containsKey("report-to")
              || built.put("report-uri", List.of(reportUrl)) != null)) {
        throw Checks.refuse(
            "reportToUrl", "it sets report-uri and report-to itself; keep either it or them");
      }
      return new ContentSecurityPolicy(built, reportOnly, reportUrl, List.copyOf(allNotes));
    }

    private Builder set(String name, List<String> values) {
      List<String> checked = Directives.checkValues(name, values);
      if (!given.add(name)) {
        throw Directives.givenTwice(name);
      }
      notes.removeIf(note -> note.directive().equals(name));
      directives.put(name, checked);
      order.add(name);
      return this;
    }
  }
}
