package dev.cinch.compression.internal.transform;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cinch.compression.internal.codec.Bytes;
import org.jspecify.annotations.Nullable;

/** Finds a copy that some queue already holds, so that a broadcast is copied only once. */
final class SharedCopies {
  // Weak, so that an entry lasts only as long as a queue holds its bytes.
  private static final Cache<Long, byte[]> COPIES =
      Caffeine.newBuilder().executor(Runnable::run).weakValues().build();

  private SharedCopies() {}

  static @Nullable Bytes find(Bytes bytes) {
    byte[] copy = COPIES.getIfPresent(bytes.fingerprint());
    return copy != null && bytes.sameAs(Bytes.of(copy)) ? Bytes.of(copy) : null;
  }

  static void add(byte[] copy) {
    COPIES.put(Bytes.of(copy).fingerprint(), copy);
  }
}
