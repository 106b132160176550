package dev.cinch.csp.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The directives that this library knows, and which falls back to which. */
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

  private static final Map<String, List<String>> FALLBACKS =
      Map.of(
          "script-src-elem",
          List.of("script-src"),
          "script-src-attr",
          List.of("script-src"),
          "style-src-elem",
          List.of("style-src"),
          "style-src-attr",
          List.of("style-src"),
          "worker-src",
          List.of("child-src", "script-src"),
          "frame-src",
          List.of("child-src"),
          "fenced-frame-src",
          List.of("frame-src", "child-src"));

  private DirectiveNames() {}

  /** Returns the values that govern a directive, its own or a fallback's; null if nothing does. */
  public static @Nullable List<String> effective(Map<String, List<String>> policy, String name) {
    List<String> chain = new ArrayList<>(List.of(name));
    chain.addAll(FALLBACKS.getOrDefault(name, List.of()));
    if (FETCH.contains(name)) {
      chain.add("default-src");
    }
    return chain.stream().map(policy::get).filter(Objects::nonNull).findFirst().orElse(null);
  }

  private static Set<String> union(Set<String> names, String... more) {
    return Stream.concat(names.stream(), Stream.of(more)).collect(Collectors.toUnmodifiableSet());
  }
}
