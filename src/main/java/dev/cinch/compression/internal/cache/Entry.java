package dev.cinch.compression.internal.cache;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.resources.Limits;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** One body, and the smallest form of it so far for each codec. */
final class Entry {
  // The entry, its maps and the cache's node; and as much again for each variant.
  private static final int OVERHEAD = 512;
  private static final int MAX_VARIANTS = 64;
  // Enough to tell a popular body from a client's retries.
  private static final int HOT_HITS = 8;

  private final long fingerprint;
  private final Bytes plain;
  private final Map<Object, Bytes> variants = new ConcurrentHashMap<>(4);
  private final Set<Object> densified = ConcurrentHashMap.newKeySet(2);
  // A lost update only delays the moment when it turns hot.
  private int hits;
  private volatile FileVersion.@Nullable Part origin;

  Entry(long fingerprint, Bytes plain) {
    this.fingerprint = fingerprint;
    this.plain = plain;
  }

  long fingerprint() {
    return fingerprint;
  }

  Bytes plain() {
    return plain;
  }

  boolean holds(Bytes body) {
    return plain.sameAs(body);
  }

  /** Notes that it is the content of this file, which then need not be read again. */
  void readFrom(FileVersion.Part part) {
    origin = part;
  }

  boolean wasReadFrom(FileVersion.Part part) {
    return part.equals(origin);
  }

  @Nullable Bytes variant(Codec codec) {
    return variants.get(key(codec));
  }

  void add(Codec codec, Bytes encoded) {
    if (variants.size() < MAX_VARIANTS || variants.containsKey(key(codec))) {
      variants.merge(
          key(codec),
          encoded.trimmed(),
          (old, fresh) -> fresh.length() < old.length() ? fresh : old);
    }
  }

  /** Counts a hit, and tells whether the body is hot. */
  boolean hit() {
    return hits >= HOT_HITS || ++hits >= HOT_HITS;
  }

  /** Returns true for the one caller that is to densify this codec's variant. */
  boolean claim(Codec codec) {
    return !densified.contains(key(codec))
        && densified.size() < MAX_VARIANTS
        && densified.add(key(codec));
  }

  void unclaim(Codec codec) {
    densified.remove(key(codec));
  }

  int weight() {
    long weight =
        OVERHEAD
            + Limits.ofArray(plain.length())
            + variants.values().stream()
                .mapToLong(variant -> OVERHEAD + Limits.ofArray(variant.length()))
                .sum();
    return (int) Math.min(weight, Integer.MAX_VALUE);
  }

  /** A user's own coding is never stored, so nothing is found under it. */
  private static Object key(Codec codec) {
    return Objects.requireNonNullElse(codec.cacheKey(), codec);
  }
}
