package dev.cinch.quarkus.internal;

import dev.cinch.compression.Coding;
import dev.cinch.compression.CompressionPolicy;
import java.util.List;
import java.util.Locale;

/**
 * What the build knows of Quarkus' own settings.
 *
 * @param ownPages where Quarkus serves pages of its own, below the root, with no slash at the end
 * @param mediaTypes those of {@code compress-media-types}, if the application sets it
 * @param compressors those of {@code compressors}, if the application sets it
 * @param level that of {@code compression-level}, or -1
 */
public record BuildFacts(
    List<String> ownPages, List<String> mediaTypes, List<String> compressors, int level) {
  private static final int MAX_GZIP_LEVEL = 9;

  /** Gives Quarkus' settings the meaning that they have without Cinch. */
  void applyTo(CompressionPolicy.Builder policy) {
    policy.includeMediaTypes(mediaTypes.toArray(String[]::new));
    if (level >= 0) {
      int zlib = Math.min(level, MAX_GZIP_LEVEL);
      policy.coding(Coding.gzip().level(zlib)).coding(Coding.deflate().level(zlib));
      if (policy.build().codings().contains("br")) {
        policy.coding(Coding.brotli().quality(level));
      }
    }
    List<String> wanted = compressors.stream().map(name -> name.toLowerCase(Locale.ROOT)).toList();
    if (!wanted.isEmpty()) {
      Coding.builtIn().stream()
          .map(Coding::name)
          .filter(name -> !wanted.contains(name))
          .forEach(policy::withoutCoding);
    }
  }
}
