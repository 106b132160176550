package dev.cinch.compression.internal.cache;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One response's dealings with the cache. */
public final class Lookup {
  // Brotli 11 takes about eight seconds for this much.
  private static final int MAX_DENSIFIED = 4 * 1024 * 1024;

  private record Content(long fingerprint, Bytes body) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Content content
          && fingerprint == content.fingerprint
          && body.sameAs(content.body);
    }

    @Override
    public int hashCode() {
      return Long.hashCode(fingerprint);
    }
  }

  private final BodyCache cache;
  private final long fingerprint;
  private final @Nullable Entry entry;
  private final FileVersion.@Nullable Part origin;

  /**
   * @param origin the file that is sure to hold this body for as long as its version stays
   */
  Lookup(
      BodyCache cache, long fingerprint, @Nullable Entry entry, FileVersion.@Nullable Part origin) {
    this.cache = cache;
    this.fingerprint = fingerprint;
    this.entry = entry;
    this.origin = origin;
    if (entry != null && origin != null) {
      entry.readFrom(origin);
    }
  }

  public boolean isHit() {
    return entry != null;
  }

  /** Returns the smallest variant that is ready among these codecs, if any is. */
  public @Nullable Variant ready(List<Codec> codecs) {
    Entry found = entry;
    if (found == null) {
      return null;
    }
    Variant best = null;
    for (Codec codec : codecs) {
      Bytes bytes = found.variant(codec);
      if (bytes != null && (best == null || bytes.length() < best.bytes().length())) {
        best = new Variant(codec, bytes, Variant.CACHED, true);
      }
    }
    if (best != null && found.hit() && found.plain().length() <= MAX_DENSIFIED) {
      densifyOneOf(found, codecs);
    }
    return best;
  }

  /** Tells whether the body is known not to shrink with these codecs. */
  public boolean isNoGain(List<Codec> codecs) {
    return cache.noGain().contains(fingerprint, codecs);
  }

  public void markNoGain(Codec codec) {
    cache.noGain().add(fingerprint, codec);
  }

  /** Returns what is equal for equal bodies alone. */
  public Object identity(Bytes body) {
    return new Content(fingerprint, body);
  }

  /**
   * Offers what a public response was sent as. A body seen for the first time is only noted.
   *
   * @param stable the body, in bytes that are sure not to have changed
   * @param repeated whether other responses shared the encoding, which makes it a second sighting
   */
  public void offer(Variant encoded, Bytes stable, boolean repeated) {
    if (!encoded.shrank()) {
      markNoGain(encoded.codec());
      return;
    }
    Entry admitted = entry != null ? entry : cache.admit(stable, fingerprint, repeated);
    if (admitted != null && (entry != null || admitted.holds(stable))) {
      cache.add(admitted, encoded.codec(), encoded.bytes());
      if (origin != null) {
        admitted.readFrom(origin);
      }
    }
  }

  /** One will do, since the smallest wins: brotli's is nearly always that one. */
  private void densifyOneOf(Entry hot, List<Codec> codecs) {
    Codec chosen = null;
    for (Codec codec : codecs) {
      if (codec.mayDensify() && (chosen == null || codec.isBrotli())) {
        chosen = codec;
      }
    }
    if (chosen != null) {
      cache.densify(hot, chosen);
    }
  }
}
