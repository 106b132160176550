package dev.cinch.compression.internal.files;

import dev.cinch.compression.internal.cache.BodyCache;
import dev.cinch.compression.internal.cache.FileVersion;
import dev.cinch.compression.internal.cache.Lookup;
import dev.cinch.compression.internal.cache.NoGain;
import dev.cinch.compression.internal.cache.SharedEncoding;
import dev.cinch.compression.internal.cache.Variant;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.resources.Workers;
import dev.cinch.compression.internal.transform.EncoderSlot;
import dev.cinch.compression.internal.transform.StreamFunctionCodec;
import dev.cinch.internal.Events;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Reads and encodes a file once, for all the requests that want it at the same time. */
public final class FileEncodings {
  // Up to here a file is read in one piece, for the cache and the fastest codecs.
  private static final int MAX_WHOLE = 4 * 1024 * 1024;
  // A larger file, or a slower one, is not worth the wait for its first byte: it is streamed.
  private static final int MAX_SHARED = 32 * 1024 * 1024;
  private static final long MAX_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final int PIECE = 512 * 1024;

  private record Key(
      FileVersion version,
      long offset,
      long length,
      List<Codec> codecs,
      @Nullable BodyCache cache) {}

  private final FileSource file;
  private final List<Codec> codecs;
  private final Codec codec;
  private final @Nullable BodyCache cache;
  private final Executor reader;

  /**
   * @param codecs those that may be sent, of which the first is, unless the cache has another
   */
  public FileEncodings(
      FileSource file, List<Codec> codecs, @Nullable BodyCache cache, Executor reader) {
    this.file = file;
    this.codecs = codecs;
    this.codec = codecs.get(0);
    this.cache = cache;
    this.reader = reader;
  }

  /** Tells whether the file is one to encode before any of it is sent. */
  public boolean isModest() {
    return !(codec instanceof StreamFunctionCodec)
        && (file.length() <= MAX_WHOLE
            || (file.length() <= MAX_SHARED && codec.nanos(file.length(), false) <= MAX_NANOS));
  }

  /** Returns what the cache holds for the file, which takes no reading. */
  public @Nullable Variant cached() {
    FileVersion whole = file.whole();
    Lookup known = cache == null || whole == null ? null : cache.find(whole);
    return known == null ? null : known.ready(codecs);
  }

  /** Tells whether the file is known not to shrink. */
  public boolean isNoGain() {
    return cache != null && file.version() != null && cache.noGain().contains(mark(), codecs);
  }

  /** Tells from samples whether a file that is not modest will shrink. */
  public CompletableFuture<Boolean> isLikelyToShrink() {
    return Workers.supply(
        reader, () -> !codec.meansToShrink() || !NoGain.isLikely(file.length(), file::read));
  }

  public void rememberNoGain() {
    if (cache != null && file.version() != null) {
      cache.noGain().add(mark(), codec);
    }
  }

  /** Counts cached bytes once for all who send them, since the cache may drop them meanwhile. */
  public static @Nullable SharedEncoding hold(Variant cached) {
    SharedEncoding joined = SharedEncoding.join(cached.bytes());
    Lease lease = joined == null ? Budget.tryTake(cached.bytes().length()) : null;
    return lease == null
        ? joined
        : SharedEncoding.start(
            cached.bytes(), lease, shared -> CompletableFuture.completedFuture(cached));
  }

  /** Joins the requests that have the same encoding, if there are any. */
  public @Nullable SharedEncoding join() {
    return SharedEncoding.join(key());
  }

  /**
   * Starts the work, which closes the file; returns null if the budget has no room for it.
   *
   * @param forWhole the codec for a file that is encoded in one call
   */
  public @Nullable SharedEncoding start(Codec forWhole) {
    long length = file.length();
    boolean whole = length <= MAX_WHOLE;
    Lease lease =
        Budget.tryTake(
            length
                + (whole
                    ? Variant.memoryToEncode(forWhole, length)
                    : codec.streamMemory(Codec.Use.BULK, length)));
    if (lease == null) {
      return null;
    }
    return SharedEncoding.start(
        key(),
        lease,
        shared ->
            (whole ? encodeWhole(shared, forWhole) : new InPieces(shared).run())
                .whenComplete((variant, failure) -> file.close()));
  }

  private long mark() {
    return file.length() << Integer.SIZE ^ Objects.hash(file.version(), file.offset());
  }

  /** A user's own coding may give each response other bytes. */
  private @Nullable Object key() {
    FileVersion version = file.version();
    return version != null && version.isPastItsTick() && codec.cacheKey() != null
        ? new Key(version, file.offset(), file.length(), codecs, cache)
        : null;
  }

  private CompletableFuture<Variant> encodeWhole(SharedEncoding shared, Codec chosen) {
    FileVersion version = file.whole();
    boolean settled = version != null && version.isSettled();
    return read(shared, 0, MAX_WHOLE)
        .thenCompose(
            body -> {
              Lookup lookup = find(body);
              if (lookup != null && version != null && settled && version.isCurrent()) {
                lookup.readFrom(version);
              }
              Variant ready = lookup == null ? null : lookup.ready(codecs);
              if (ready != null) {
                return CompletableFuture.completedFuture(ready);
              }
              return shared
                  .encode(chosen, body)
                  .whenComplete(
                      (encoded, failure) -> {
                        if (encoded != null && lookup != null) {
                          lookup.offer(encoded, body, shared.wasJoined());
                        }
                      });
            });
  }

  private @Nullable Lookup find(Bytes content) {
    FileVersion version = file.version();
    if (cache == null) {
      return null;
    }
    return version == null ? cache.find(content) : cache.find(content, version);
  }

  private CompletableFuture<Bytes> read(SharedEncoding shared, long position, int count) {
    return Workers.supply(
        reader,
        () -> {
          shared.requireUsers();
          return file.read(position, count);
        });
  }

  /** Holds one piece of the plain file at a time, and lets other work in between the pieces. */
  private final class InPieces {
    private final SharedEncoding shared;
    private final EncoderSlot encoder = new EncoderSlot(codec, Codec.Use.BULK, Events.NONE);
    private final List<Bytes> encoded = new ArrayList<>();

    InPieces(SharedEncoding shared) {
      this.shared = shared;
    }

    CompletableFuture<Variant> run() {
      return from(0).whenComplete((variant, failure) -> encoder.release());
    }

    private CompletableFuture<Variant> from(long position) {
      if (position >= file.length()) {
        return CompletableFuture.completedFuture(
            Variant.of(codec, Bytes.concat(encoded), file.length(), encoder.nanos()));
      }
      boolean last = position + PIECE >= file.length();
      return read(shared, position, PIECE)
          .thenAcceptAsync(piece -> encoded.addAll(encoder.encode(piece, last)), Workers::execute)
          .thenCompose(done -> from(position + PIECE));
    }
  }
}
