package dev.cinch.compression.internal.cache;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One response's dealings with the cache. */
public final class Lookup {
  // Brotli 11 takes about eight seconds for this much.
  private static final int MAX_DENSIFIED = 4 * 1024 * 1024;

  private record Key(long fingerprint, Codec codec, Bytes body) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key key
          && fingerprint == key.fingerprint
          && codec.equals(key.codec)
          && body.sameAs(key.body);
    }

    @Override
    public int hashCode() {
      return Long.hashCode(fingerprint);
    }
  }

  private final BodyCache cache;
  private final int length;
  private final long fingerprint;
  private final @Nullable Entry entry;
  private @Nullable FileVersion file;

  Lookup(BodyCache cache, int length, long fingerprint, @Nullable Entry entry) {
    this.cache = cache;
    this.length = length;
    this.fingerprint = fingerprint;
    this.entry = entry;
  }

  /** Notes that the body is this file's content, so that the file need not be read again. */
  public void readFrom(FileVersion version) {
    file = version;
    if (entry != null) {
      cache.remember(version, entry);
    }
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
    if (best != null && found.hit() && length <= MAX_DENSIFIED) {
      densifyOneOf(found, codecs);
    }
    return best;
  }

  /** Tells whether the body is known not to shrink with these codecs. */
  public boolean isNoGain(List<Codec> codecs) {
    return cache.noGain().contains(fingerprint, codecs);
  }

  /** Returns what names this body's encoding, for responses that would share it. */
  public Object key(Codec codec, Bytes stable) {
    return new Key(fingerprint, codec, stable);
  }

  /**
   * Offers what a public response was sent as. A body seen for the first time is only noted.
   *
   * @param stable the body, in bytes that are sure not to have changed
   * @param repeated whether other responses shared the encoding, which makes it a second sighting
   */
  public void offer(Variant encoded, Bytes stable, boolean repeated) {
    if (!encoded.shrank()) {
      cache.noGain().add(fingerprint, encoded.codec());
      return;
    }
    Entry admitted = entry != null ? entry : cache.admit(stable, fingerprint, repeated);
    if (admitted != null && (entry != null || admitted.holds(stable))) {
      cache.add(admitted, encoded.codec(), encoded.bytes());
      if (file != null) {
        cache.remember(file, admitted);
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
