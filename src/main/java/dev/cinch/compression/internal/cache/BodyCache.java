package dev.cinch.compression.internal.cache;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.EncodingException;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Budget.Share;
import dev.cinch.compression.internal.resources.Limits;
import dev.cinch.compression.internal.resources.Scope;
import dev.cinch.compression.internal.resources.Workers;
import java.lang.System.Logger.Level;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the encoded forms of bodies that repeat. A body is found by a checksum and confirmed by
 * comparing its bytes, so the cache can only give back what the application has just written.
 */
public final class BodyCache {
  private static final int SEEN_SLOTS = 1 << 16;
  private static final long MIXER = 0x9E3779B97F4A7C15L;
  private static final AtomicLong INSTANCES = new AtomicLong();

  /** The bound for all caches of the default size together. */
  public static final long DEFAULT_SIZE = Limits.atMost(32 << 20, 8);

  private static final Cache<Long, Entry> DEFAULT_STORE = newStore(DEFAULT_SIZE);

  // All caches share these two, so that their number costs nothing. Races lose a sighting at worst.
  private static final int[] SEEN = new int[SEEN_SLOTS];
  private static final NoGain NO_GAIN = new NoGain();

  static {
    Scope.afterTheLast(DEFAULT_STORE::invalidateAll);
  }

  private final long maxBodyLength;
  private final Cache<Long, Entry> entries;
  // It keeps the caches in one store apart, so that a hit tells nothing of another's responses.
  private final long salt = INSTANCES.incrementAndGet() * MIXER;

  public BodyCache(long maxBytes) {
    this.maxBodyLength = maxBytes / 4;
    this.entries = maxBytes == DEFAULT_SIZE ? DEFAULT_STORE : newStore(maxBytes);
  }

  public Lookup find(Bytes body) {
    return find(body, null, false);
  }

  /** Finds a file's content without reading the file. */
  public Lookup find(FileVersion.Part part) {
    long fingerprint = fingerprint(part);
    Entry entry = entries.getIfPresent(fingerprint);
    return new Lookup(
        this, fingerprint, entry != null && entry.wasReadFrom(part) ? entry : null, null);
  }

  /**
   * Keeps each file apart, or a hit would tell one user that another's file has the same bytes.
   *
   * @param part null for a body that is not from a named file
   * @param isSettled whether that version of the file is sure to stand for this content
   */
  public Lookup find(Bytes content, FileVersion.@Nullable Part part, boolean isSettled) {
    long fingerprint = part == null ? salt ^ content.fingerprint() : fingerprint(part);
    Entry entry = entries.getIfPresent(fingerprint);
    return new Lookup(
        this,
        fingerprint,
        entry != null && entry.holds(content) ? entry : null,
        isSettled ? part : null);
  }

  NoGain noGain() {
    return NO_GAIN;
  }

  /** The bytes held, by the estimate that the bound applies to. */
  public long weight() {
    entries.cleanUp();
    return entries.policy().eviction().orElseThrow().weightedSize().orElseThrow();
  }

  private static Cache<Long, Entry> newStore(long maxBytes) {
    return Caffeine.newBuilder()
        .executor(Runnable::run)
        .maximumWeight(maxBytes)
        .weigher((Long fingerprint, Entry entry) -> entry.weight())
        .build();
  }

  private long fingerprint(FileVersion.Part part) {
    return salt ^ ~(part.length() << Integer.SIZE | Integer.toUnsignedLong(part.hashCode()));
  }

  /**
   * From a body's second sighting on, returns the entry of its checksum, for the caller to compare.
   */
  @Nullable Entry admit(Bytes body, long fingerprint, boolean seenTwice) {
    int mark = Long.hashCode(fingerprint * MIXER);
    int slot = mark & (SEEN_SLOTS - 1);
    boolean repeated = seenTwice || SEEN[slot] == mark;
    SEEN[slot] = mark;
    if (!repeated || body.length() > maxBodyLength) {
      return null;
    }
    try {
      return entries.get(fingerprint, absent -> new Entry(fingerprint, body.copy()));
    } catch (OutOfMemoryError noRoom) {
      return null;
    }
  }

  void add(Entry entry, Codec codec, Bytes encoded) {
    entry.add(codec, encoded);
    // Caffeine weighs an entry only when it is written.
    entries.asMap().replace(entry.fingerprint(), entry, entry);
  }

  /** Has a hot body encoded again at the highest density, in the background. */
  void densify(Entry entry, Codec codec) {
    // The task holds the key alone, so that a long queue keeps no evicted body alive.
    long fingerprint = entry.fingerprint();
    if (entry.claim(codec)) {
      long memory = Variant.memoryToEncode(codec.densest(), entry.plain().length());
      if (!Budget.hasRoom(memory, Share.SPARE)
          || !Workers.tryInBackground(() -> encodeAgain(fingerprint, codec))) {
        entry.unclaim(codec);
      }
    }
  }

  private void encodeAgain(long fingerprint, Codec codec) {
    Entry entry = entries.getIfPresent(fingerprint);
    if (entry == null) {
      return;
    }
    try {
      Variant densest = Variant.tryEncode(codec.densest(), entry.plain(), Share.SPARE);
      if (densest == null) {
        entry.unclaim(codec);
      } else {
        add(entry, codec, densest.bytes());
      }
    } catch (EncodingException e) {
      System.getLogger("dev.cinch.compression")
          .log(Level.WARNING, "Could not encode a cached body again as " + codec.name(), e);
    }
  }
}
