package dev.cinch.csp.internal;

import static dev.cinch.csp.Finding.Severity.HIGH;
import static dev.cinch.csp.Finding.Severity.LOW;
import static dev.cinch.csp.Finding.Severity.MEDIUM;

import dev.cinch.csp.Finding;
import dev.cinch.csp.SandboxFlag;
import dev.cinch.headers.internal.HeadWarnings;
import dev.cinch.internal.Syntax;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the weaknesses of one policy. */
public final class Linter {
  /** What a finding about the policy's length has in place of a directive. */
  public static final String LENGTH = "Content-Security-Policy";

  static final Map<String, String> OBSOLETE =
      Map.of(
          "block-all-mixed-content",
          "use upgrade-insecure-requests",
          "plugin-types",
          "use object-src 'none'",
          "prefetch-src",
          "use default-src",
          "referrer",
          "use the Referrer-Policy header",
          "reflected-xss",
          "remove it",
          "navigate-to",
          "use form-action",
          "require-sri-for",
          "use the Integrity-Policy header");
  private static final Pattern ANY_HOST =
      Pattern.compile("[a-z][a-z0-9+.-]*:|([a-z][a-z0-9+.-]*://)?\\*(\\.[a-z0-9-]+\\.?)?([:/].*)?");

  private static final Pattern DIGEST =
      Pattern.compile("'sha(256-[^=]{43}|384-[^=]{64}|512-[^=]{86})=*'");

  private final Map<String, List<String>> policy;
  private final List<Finding> findings = new ArrayList<>();

  private Linter(Map<String, List<String>> policy) {
    this.policy = policy;
  }

  public static List<Finding> lint(
      Map<String, List<String>> policy, boolean reportOnly, List<Finding> notes) {
    Linter linter = new Linter(policy);
    linter.findings.addAll(notes);
    List<String> sandbox = reportOnly ? null : policy.get("sandbox");
    // In a sandbox no plugin runs, and no script without this flag.
    if (sandbox == null || sandbox.contains("allow-scripts")) {
      linter.scripts();
      linter.plugins(sandbox != null);
      linter.base();
    }
    linter.length();
    policy.forEach(linter::directive);
    policy.forEach(linter::keywords);
    if (reportOnly) {
      linter.reportOnly();
    }
    return linter.findings.stream().sorted(Comparator.comparing(Finding::severity)).toList();
  }

  private void scripts() {
    if (DirectiveNames.effective(policy, "script-src-elem") == null) {
      add(HIGH, "script-src", "scripts may come from anywhere", "add script-src or default-src");
    } else if (DirectiveNames.effective(policy, "script-src") == null) {
      if (!policy.containsKey("script-src-attr")) {
        add(
            HIGH,
            "script-src-attr",
            "injected event handlers such as onclick can run",
            "add script-src or default-src");
      }
      add(
          MEDIUM,
          "script-src",
          "eval is allowed, since script-src-elem does not govern it",
          "add script-src or default-src");
    }
    for (String name :
        List.of(
            policy.containsKey("script-src") ? "script-src" : "default-src",
            "script-src-elem",
            "script-src-attr")) {
      List<String> sources = policy.getOrDefault(name, List.of());
      sources.forEach(source -> scriptSource(name, source, sources));
    }
  }

  private void scriptSource(String name, String source, List<String> sources) {
    // Browsers ignore hosts beside 'strict-dynamic', and 'unsafe-inline' beside it, a nonce or a
    // hash.
    boolean dynamic = sources.contains("'strict-dynamic'");
    if (source.equals("'unsafe-inline'")
        && !dynamic
        && sources.stream().noneMatch(SourceGrammar::isNonceOrHash)) {
      add(HIGH, name, "'unsafe-inline' lets injected scripts run", "use a nonce or hashes");
    } else if (source.equals("'unsafe-eval'") || source.equals("'unsafe-hashes'")) {
      add(
          MEDIUM,
          name,
          source + " lets injected text become code",
          "remove it, and the code that needs it");
    } else if (!dynamic && ANY_HOST.matcher(source).matches()) {
      add(
          HIGH,
          name,
          source + " allows scripts that anyone can supply",
          "name the hosts, or use a nonce");
    } else if (!dynamic && source.contains("*.")) {
      add(MEDIUM, name, source + " trusts every subdomain", "name the hosts, or use a nonce");
    }
  }

  private void length() {
    int length = Directives.serialize(policy).length();
    if (length > HeadWarnings.PROXY_BUFFER - HeadWarnings.USUAL_HEAD) {
      add(
          MEDIUM,
          LENGTH,
          "it has " + length + " bytes, and by default nginx answers 502 for a head over 4 KiB",
          "use a nonce in place of many hosts or hashes, or raise the proxy's proxy_buffer_size");
    }
  }

  private void plugins(boolean sandboxed) {
    List<String> plugins = sandboxed ? List.of() : DirectiveNames.effective(policy, "object-src");
    if (plugins == null) {
      add(HIGH, "object-src", "embedded objects may come from anywhere", "add object-src 'none'");
    } else if (!plugins.isEmpty() && !plugins.contains("'none'")) {
      add(
          MEDIUM,
          "object-src",
          "embedded objects are allowed, and can run script",
          "set object-src 'none'");
    }
  }

  private void base() {
    if (!policy.containsKey("base-uri")) {
      add(
          MEDIUM,
          "base-uri",
          "an injected <base> can redirect relative script URLs",
          "add base-uri 'none' or 'self'");
    }
  }

  private void directive(String name, List<String> values) {
    if (OBSOLETE.containsKey(name)) {
      add(LOW, name, "is obsolete", OBSOLETE.get(name));
    } else if (!DirectiveNames.KNOWN.contains(name)) {
      Syntax.nearest(name, DirectiveNames.KNOWN)
          .ifPresentOrElse(
              near ->
                  add(
                      MEDIUM,
                      name,
                      "looks misspelled, and browsers will ignore it",
                      "write " + near),
              () -> add(LOW, name, "is not known to this library", "check that browsers know it"));
    }
    List<String> flags = Stream.of(SandboxFlag.values()).map(SandboxFlag::toString).toList();
    for (String value : values) {
      if (value.startsWith("'nonce-") && !value.equals(SourceGrammar.NONCE)) {
        add(HIGH, name, "a fixed nonce is known to every attacker", "write " + SourceGrammar.NONCE);
      } else if (value.matches("'sha(256|384|512)-.*") && !DIGEST.matcher(value).matches()) {
        add(
            MEDIUM,
            name,
            value + " has the wrong length, and matches nothing",
            "give the digest in base64, or use Source.sha256");
      } else if (name.equals("sandbox") && !flags.contains(value)) {
        add(
            LOW,
            name,
            value + " is not a known flag",
            Syntax.nearest(value, flags)
                .map(near -> "write " + near)
                .orElse("check that browsers know it"));
      }
    }
  }

  /** Finds the keywords that do nothing where they stand. */
  private void keywords(String name, List<String> values) {
    if (!DirectiveNames.SOURCE_LISTS.contains(name)) {
      return;
    }
    boolean scripts = name.matches("default-src|script-src.*|worker-src|child-src");
    for (String value : values) {
      boolean forScripts = value.equals("'strict-dynamic'") || value.endsWith("-eval'");
      boolean forInline =
          value.matches("'unsafe-(inline|hashes)'") || SourceGrammar.isNonceOrHash(value);
      if (!scripts && (forScripts || (forInline && !name.startsWith("style-src")))) {
        add(LOW, name, value + " has no effect in this directive", "remove it");
      } else if (value.equals("'strict-dynamic'")
          && name.matches("script-src(-elem)?")
          && values.stream().noneMatch(SourceGrammar::isNonceOrHash)) {
        add(
            MEDIUM,
            name,
            "'strict-dynamic' with no nonce or hash lets no script tag run",
            "add " + SourceGrammar.NONCE);
      }
    }
  }

  private void reportOnly() {
    Stream.of("sandbox", "upgrade-insecure-requests")
        .filter(policy::containsKey)
        .forEach(
            name ->
                add(
                    MEDIUM,
                    name,
                    "is ignored in a report-only policy",
                    "move it to an enforced one"));
    if (!policy.containsKey("report-to") && !policy.containsKey("report-uri")) {
      add(
          MEDIUM,
          "report-to",
          "a report-only policy with no target reports to the console alone",
          "add reportToUrl, report-to or report-uri");
    }
  }

  private void add(Finding.Severity severity, String directive, String problem, String remedy) {
    findings.add(new Finding(severity, directive, problem, remedy));
  }
}
