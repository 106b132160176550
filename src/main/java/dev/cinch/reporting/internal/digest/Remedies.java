package dev.cinch.reporting.internal.digest;

import dev.cinch.csp.Source;
import dev.cinch.csp.internal.DirectiveNames;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Says what a person should do about a violation that no source is to allow. */
final class Remedies {
  static final String REDIRECT =
      "The policy allows this URL, so it most likely redirects. Follow it, and add the origin that it leads to.";

  // Not style-src: a style sheet from data: is inline style by another name.
  private static final Set<String> TAKES_LOCAL_SCHEMES =
      Set.of("img-src", "font-src", "media-src", "connect-src", "manifest-src");

  private Remedies() {}

  /** Returns null if it can be added as a source. */
  static @Nullable String forUrl(String directive, String blocked, List<String> sources) {
    if (directive.matches("object-src|base-uri")
        && (sources.isEmpty() || sources.contains("'none'"))) {
      return "This 'none' is what stops an injected tag from running code, so no report can lift it. If the tag is yours, do without it, or change the policy yourself.";
    }
    if (isDynamic(directive, sources)) {
      return "Under 'strict-dynamic' a host would be ignored. If the script is yours, its tag needs the nonce.";
    }
    if (directive.equals("frame-ancestors")) {
      return "A page was framed, and the report does not say by whom. If you know the site, add its origin.";
    }
    if (directive.equals("default-src")
        || directive.endsWith("-attr")
        || !DirectiveNames.SOURCE_LISTS.contains(directive)) {
      return "The report does not say what kind of resource this is. Find it in the page, and add it to that directive.";
    }
    if (blocked.endsWith(":")) {
      return blocked.matches("data:|blob:") && TAKES_LOCAL_SCHEMES.contains(directive)
          ? null
          : "Allowing this scheme would allow injected content too. If it is yours, serve it from a URL of your own.";
    }
    return isSource(blocked)
        ? null
        : "A policy cannot name this host. If it is yours, give it an ordinary name.";
  }

  static String forCode(String directive, String blocked, List<String> sources) {
    String allowIt =
        sources.contains(Source.NONCE.toString())
            ? "give it the nonce"
            : "add a nonce to the policy and to its tag,";
    String findIt =
        sources.contains("'report-sample'")
            ? ""
            : " With 'report-sample' in the directive, reports show how the code starts.";
    if (blocked.equals("eval")) {
      return "Replace eval, new Function and timers that take text. JSON.parse reads data.";
    }
    if (blocked.equals("wasm-eval")) {
      return "The page compiles WebAssembly. If that is yours, decide whether to add 'wasm-unsafe-eval'.";
    }
    return switch (directive) {
      case "script-src", "script-src-elem" ->
          "If this inline script is yours, "
              + allowIt
              + " or move it into a file. If not, the policy is doing its work."
              + findIt;
      case "style-src", "style-src-elem" ->
          "If this inline style is yours, " + allowIt + " or move it into a style sheet." + findIt;
      case "script-src-attr" ->
          "If this event handler is yours, use addEventListener in a script. No nonce can allow an attribute.";
      case "style-src-attr" ->
          "Move this style attribute into a style sheet, or set element.style from a script.";
      case "require-trusted-types-for", "trusted-types" ->
          "Pass the value through a Trusted Types policy that the directive names.";
      default -> "The report names no origin. Find what the page loads there.";
    };
  }

  static boolean isDynamic(String directive, List<String> sources) {
    return directive.startsWith("script-src") && sources.contains("'strict-dynamic'");
  }

  private static boolean isSource(String origin) {
    try {
      return Source.of(origin).toString().equals(origin)
          && (!origin.matches(".*:\\d{5}")
              || Integer.parseInt(origin.substring(origin.length() - 5)) <= 65_535);
    } catch (IllegalArgumentException e) {
      return false;
    }
  }
}
