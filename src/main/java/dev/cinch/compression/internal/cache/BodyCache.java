package dev.cinch.compression.internal.cache;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.resources.Workers;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the encoded forms of bodies that repeat. A body is found by a checksum and confirmed by
 * comparing its bytes, so the cache can only give back what the application has just written.
 */
public final class BodyCache {
  private static final int SEEN_SLOTS = 1 << 16;
  private static final int MAX_FILES = 10_000;

  private final long maxBodyLength;
  private final Cache<Long, Entry> entries;
  // Weak, so that a file's name keeps no evicted body alive.
  private final Cache<FileVersion, Entry> files =
      Caffeine.newBuilder().executor(Runnable::run).maximumSize(MAX_FILES).weakValues().build();
  // Races lose a sighting at worst, so it has no lock.
  private final int[] seen = new int[SEEN_SLOTS];

  private final NoGain noGain = new NoGain();

  public BodyCache(long maxBytes) {
    this.maxBodyLength = maxBytes / 4;
    this.entries =
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(maxBytes)
            .weigher((Long fingerprint, Entry entry) -> entry.weight())
            .build();
  }

  public Lookup find(Bytes body) {
    return find(body, fingerprint(body));
  }

  /** Keeps each file apart, or a hit would tell one user that another's file has the same bytes. */
  public Lookup find(Bytes content, FileVersion file) {
    return find(
        content, fingerprint(content) ^ (long) file.hashCode() << Integer.SIZE ^ Long.MIN_VALUE);
  }

  private Lookup find(Bytes body, long fingerprint) {
    Entry entry = entries.getIfPresent(fingerprint);
    return new Lookup(
        this, body.length(), fingerprint, entry != null && entry.holds(body) ? entry : null);
  }

  /** Finds a file's content without reading the file. */
  public @Nullable Lookup find(FileVersion file) {
    Entry entry = files.getIfPresent(file);
    boolean live = entry != null && entry.equals(entries.getIfPresent(entry.fingerprint()));
    return entry != null && live
        ? new Lookup(this, entry.plain().length(), entry.fingerprint(), entry)
        : null;
  }

  public NoGain noGain() {
    return noGain;
  }

  /** The bytes held, by the estimate that the bound applies to. */
  public long weight() {
    entries.cleanUp();
    return entries.policy().eviction().orElseThrow().weightedSize().orElseThrow();
  }

  private static long fingerprint(Bytes body) {
    CRC32C checksum = new CRC32C();
    checksum.update(body.array(), body.offset(), body.length());
    return (long) body.length() << Integer.SIZE | checksum.getValue();
  }

  /**
   * From a body's second sighting on, returns the entry of its checksum, for the caller to compare.
   */
  @Nullable Entry admit(Bytes body, long fingerprint, boolean seenTwice) {
    int mark = Long.hashCode(fingerprint * 0x9E3779B97F4A7C15L);
    int slot = mark & (SEEN_SLOTS - 1);
    boolean repeated = seenTwice || seen[slot] == mark;
    seen[slot] = mark;
    if (!repeated || body.length() > maxBodyLength) {
      return null;
    }
    return entries.get(fingerprint, absent -> new Entry(fingerprint, body.copy()));
  }

  void add(Entry entry, Codec codec, Bytes encoded) {
    entry.add(codec, encoded);
    // Caffeine weighs an entry only when it is written.
    entries.asMap().replace(entry.fingerprint(), entry, entry);
  }

  void remember(FileVersion file, Entry entry) {
    files.put(file, entry);
  }

  /** Has a hot body encoded again at the highest density, in the background. */
  void densify(Entry entry, Codec codec) {
    // The task holds the key alone, so that a long queue keeps no evicted body alive.
    long fingerprint = entry.fingerprint();
    if (entry.claim(codec) && !Workers.tryInBackground(() -> encodeAgain(fingerprint, codec))) {
      entry.unclaim(codec);
    }
  }

  private void encodeAgain(long fingerprint, Codec codec) {
    Entry entry = entries.getIfPresent(fingerprint);
    try {
      if (entry != null) {
        add(entry, codec, codec.densest().encode(entry.plain()));
      }
    } catch (IOException | RuntimeException e) {
      System.getLogger("dev.cinch.compression")
          .log(Level.WARNING, "Could not encode a cached body again as " + codec.name(), e);
    }
  }
}
