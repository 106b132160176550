package dev.cinch.testing;

import dev.cinch.metrics.CinchListener;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts the responses that were served from the cache. */
public final class CacheHits implements CinchListener {
  private final AtomicInteger count = new AtomicInteger();

  @Override
  public void cacheHit(String coding) {
    count.incrementAndGet();
  }

  public int count() {
    return count.get();
  }
}
