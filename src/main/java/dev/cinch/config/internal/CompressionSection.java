package dev.cinch.config.internal;

import static java.util.Objects.requireNonNull;

import dev.cinch.compression.BrotliCoding;
import dev.cinch.compression.Coding;
import dev.cinch.compression.CompressionPolicy;
import dev.cinch.compression.DeflateCoding;
import dev.cinch.compression.ZstdCoding;
import dev.cinch.compression.internal.dictionary.Shared;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Settings;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/** Reads the {@code compression} section. */
public final class CompressionSection {
  private final Map<String, Coding> codings = new LinkedHashMap<>();
  private final Set<String> tuned = new LinkedHashSet<>();
  private final Set<String> dropped = new LinkedHashSet<>();

  private CompressionSection() {
    Coding.builtIn().forEach(coding -> codings.put(coding.name(), coding));
  }

  public static void read(Settings section, CompressionPolicy.Builder policy) {
    new CompressionSection().readCodings(section, policy);
    section
        .size("threshold", policy::threshold)
        .size("cacheSize", policy::cacheSize)
        .text("assumeCoding", policy::assumeCoding)
        .any(
            "includeMediaTypes",
            (place, value) -> policy.includeMediaTypes(mediaTypes(place, value)))
        .any(
            "excludeMediaTypes",
            (place, value) -> policy.excludeMediaTypes(mediaTypes(place, value)))
        .flag("adaptiveEffort", policy::adaptiveEffort)
        .flag("keepRanges", policy::keepRanges)
        .choice("etag", CompressionPolicy.ETag.class, policy::etag)
        .flag("precompressed", policy::precompressed)
        .flag("skipCrossSite", policy::skipCrossSite)
        .size("padding", bytes -> policy.padding((int) Math.min(bytes, Integer.MAX_VALUE)))
        .objects(
            "deltas",
            deltas -> {
              Map<String, String> given = deltas.texts(List.of("match", "directory"), List.of());
              policy.deltas(
                  requireNonNull(given.get("match")),
                  Path.of(requireNonNull(given.get("directory"))));
            })
        .objects(
            "dictionaries",
            dictionary -> {
              Map<String, String> given =
                  dictionary.texts(List.of("match", "file"), List.of("servedUnder"));
              policy.dictionary(
                  requireNonNull(given.get("match")),
                  Path.of(requireNonNull(given.get("file"))),
                  given.getOrDefault("servedUnder", Shared.DEFAULT_PATH));
            });
  }

  private void readCodings(Settings section, CompressionPolicy.Builder policy) {
    for (String name : List.of("gzip", "deflate")) {
      coding(
          section,
          name,
          settings ->
              settings
                  .integer("level", tune(name, DeflateCoding.class, DeflateCoding::level)::accept)
                  .choice(
                      "strategy",
                      DeflateCoding.Strategy.class,
                      tune(name, DeflateCoding.class, DeflateCoding::strategy))
                  .integer(
                      "windowBits",
                      tune(name, DeflateCoding.class, DeflateCoding::windowBits)::accept)
                  .integer(
                      "memLevel", tune(name, DeflateCoding.class, DeflateCoding::memLevel)::accept)
                  .size(
                      "chunkSize",
                      tune(
                          name,
                          DeflateCoding.class,
                          (coding, bytes) ->
                              coding.chunkSize((int) Math.min(bytes, Integer.MAX_VALUE)))));
    }
    coding(
        section,
        "br",
        settings ->
            settings
                .integer("quality", tune("br", BrotliCoding.class, BrotliCoding::quality)::accept)
                .integer(
                    "windowBits", tune("br", BrotliCoding.class, BrotliCoding::windowBits)::accept)
                .choice(
                    "mode",
                    BrotliCoding.Mode.class,
                    tune("br", BrotliCoding.class, BrotliCoding::mode)));
    coding(
        section,
        "zstd",
        settings ->
            settings
                .integer("level", tune("zstd", ZstdCoding.class, ZstdCoding::level)::accept)
                .integer(
                    "windowBits", tune("zstd", ZstdCoding.class, ZstdCoding::windowBits)::accept));
    tuned.forEach(name -> policy.coding(named(name)));
    dropped.forEach(policy::withoutCoding);
    section.words(
        "codings",
        names ->
            policy.codings(
                names.stream()
                    .map(this::named)
                    .filter(coding -> !dropped.contains(coding.name()))
                    .toList()));
  }

  /** Reads a coding's settings, or {@code true} for its defaults, or {@code false} to drop it. */
  private void coding(Settings section, String name, Consumer<Settings> reader) {
    section.any(
        name,
        (place, value) -> {
          if (Settings.is(value, false)) {
            dropped.add(name);
          } else if (!Settings.is(value, true)) {
            new Settings(place, value).read(reader);
          }
        });
  }

  private <C extends Coding, V> Consumer<V> tune(
      String name, Class<C> type, BiFunction<C, V, C> setting) {
    return value -> {
      codings.put(name, setting.apply(type.cast(named(name)), value));
      tuned.add(name);
    };
  }

  private Coding named(String name) {
    Coding coding = codings.get(name.toLowerCase(Locale.ROOT));
    if (coding == null) {
      throw Checks.invalid("coding", name, "one of " + codings.keySet());
    }
    return coding;
  }

  /** One text may hold several, apart by commas or spaces, and each may have parameters. */
  private static String[] mediaTypes(String place, Object value) {
    Object bare =
        value instanceof String text
            ? text.replaceAll(";\\h*[\\w-]+=[^\\s,;]*|[,\\v]", " ")
            : value;
    return Settings.asWords(place, bare).toArray(String[]::new);
  }
}
