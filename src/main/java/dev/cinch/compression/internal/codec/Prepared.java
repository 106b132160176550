package dev.cinch.compression.internal.codec;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cinch.compression.internal.resources.Limits;
import dev.cinch.compression.internal.resources.Scope;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A dictionary as one codec has indexed it. The process keeps a bounded number; each is freed when
 * it has been evicted and its last user has closed it.
 */
public final class Prepared implements AutoCloseable {
  private static final long MAX_BYTES = Limits.atMost(128 << 20, 4);
  private static final AtomicInteger LIVE = new AtomicInteger();
  private static final Cache<Object, Prepared> KEPT =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(MAX_BYTES)
          .weigher((Object key, Prepared prepared) -> prepared.weight)
          .removalListener((key, prepared, cause) -> requireNonNull(prepared).close())
          .build();

  static {
    Scope.afterTheLast(Prepared::evictAll);
  }

  private final Object handle;
  private final int weight;
  private final Runnable free;
  private final AtomicInteger users = new AtomicInteger(1);

  /** The weight is an estimate of its native bytes. */
  public Prepared(Object handle, long weight, Runnable free) {
    this.handle = handle;
    this.weight = (int) Math.min(weight, Integer.MAX_VALUE);
    this.free = free;
    LIVE.incrementAndGet();
  }

  /** The number that hold native memory. */
  public static int live() {
    return LIVE.get();
  }

  public static void evictAll() {
    KEPT.invalidateAll();
  }

  static boolean isReady(DictionaryCodec.Base codec, Dictionary dictionary) {
    return KEPT.asMap().containsKey(key(codec, dictionary));
  }

  static Prepared acquire(DictionaryCodec.Base codec, Dictionary dictionary) {
    Prepared kept = KEPT.getIfPresent(key(codec, dictionary));
    if (kept != null && kept.retain()) {
      return kept;
    }
    // Outside the cache's locks, which an event loop may need: at worst two workers both do it.
    Prepared made = codec.prepare(dictionary);
    made.retain();
    KEPT.put(key(codec, dictionary), made);
    if (!Scope.isAnyOpen()) {
      evictAll();
    }
    return made;
  }

  public Object handle() {
    return handle;
  }

  @Override
  public void close() {
    if (users.decrementAndGet() == 0) {
      free.run();
      LIVE.decrementAndGet();
    }
  }

  private boolean retain() {
    return users.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
  }

  private static Object key(Codec codec, Dictionary dictionary) {
    return List.of(codec, dictionary.hash());
  }
}
