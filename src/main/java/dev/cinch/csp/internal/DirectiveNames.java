package dev.cinch.csp.internal;

import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The directives that this library knows. */
public final class DirectiveNames {
  public static final Set<String> FETCH =
      Set.of(
          "default-src",
          "child-src",
          "connect-src",
          "fenced-frame-src",
          "font-src",
          "frame-src",
          "img-src",
          "manifest-src",
          "media-src",
          "object-src",
          "script-src",
          "script-src-attr",
          "script-src-elem",
          "style-src",
          "style-src-attr",
          "style-src-elem",
          "worker-src");
  public static final Set<String> SOURCE_LISTS =
      union(FETCH, "base-uri", "form-action", "frame-ancestors");
  public static final Set<String> KNOWN =
      union(
          SOURCE_LISTS,
          "webrtc",
          "sandbox",
          "report-uri",
          "report-to",
          "trusted-types",
          "require-trusted-types-for",
          "upgrade-insecure-requests");

  private DirectiveNames() {}

  private static Set<String> union(Set<String> names, String... more) {
    return Stream.concat(names.stream(), Stream.of(more)).collect(Collectors.toUnmodifiableSet());
  }
}
