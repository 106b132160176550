package dev.cinch.compression.internal.cache;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One response's dealings with the cache. */
public final class Lookup {
  // Brotli 11 takes about eight seconds for this much.
  private static final int MAX_DENSIFIED = 4 * 1024 * 1024;

  private final BodyCache cache;
  private final Bytes body;
  private final long fingerprint;
  private final @Nullable Entry entry;
  private @Nullable FileVersion file;

  Lookup(BodyCache cache, Bytes body, long fingerprint, @Nullable Entry entry) {
    this.cache = cache;
    this.body = body;
    this.fingerprint = fingerprint;
    this.entry = entry;
  }

  public Bytes body() {
    return body;
  }

  /** Notes that the body is this file's content, so that the file need not be read again. */
  public Lookup readFrom(FileVersion version) {
    file = version;
    if (entry != null) {
      cache.remember(version, entry);
    }
    return this;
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
        best = new Variant(codec, bytes);
      }
    }
    if (best != null && found.hit() && body.length() <= MAX_DENSIFIED) {
      densifyOneOf(found, codecs);
    }
    return best;
  }

  /** Starts the work for these bytes, or joins that of another response which has the same. */
  public CompletableFuture<Bytes> encodeOnce(
      Codec codec, Bytes stable, Supplier<CompletableFuture<Bytes>> work) {
    return cache.flights().join(fingerprint, codec, stable, work);
  }

  /** Offers what a public response was sent as. A body seen for the first time is only noted. */
  public void offer(Codec codec, Bytes stable, Bytes encoded) {
    Entry admitted = entry != null ? entry : cache.admit(stable, fingerprint);
    // An application that changed its buffer in the meantime must not spoil others' responses.
    if (admitted != null
        && admitted.holds(stable)
        && BodyCache.fingerprint(admitted.plain()) == fingerprint) {
      cache.add(admitted, codec, encoded);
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
