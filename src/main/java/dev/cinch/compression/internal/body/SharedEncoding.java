package dev.cinch.compression.internal.body;

import dev.cinch.compression.internal.cache.Variant;
import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.resources.Limits;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One encoding, under way or done, and the responses that use it. Its memory is counted once, until
 * the work is over and the last of them has released it. For any thread.
 */
final class SharedEncoding {
  private static final Map<Object, SharedEncoding> OPEN = new ConcurrentHashMap<>();

  private final @Nullable Object key;
  private final Lease lease;
  private final AtomicInteger users = new AtomicInteger(1);
  private final CompletableFuture<@Nullable Variant> result = new CompletableFuture<>();
  private volatile boolean joined;
  private volatile Bytes plain;

  /**
   * Makes the caller its first user, and takes the lease over.
   *
   * @param key null for an encoding that nobody else may have
   */
  SharedEncoding(@Nullable Object key, Lease lease, Bytes plain) {
    this.key = key;
    this.lease = lease;
    this.plain = plain;
    if (key != null) {
      OPEN.putIfAbsent(key, this);
    }
  }

  /** Becomes a user of the encoding under this key, if there is one. */
  static @Nullable SharedEncoding join(@Nullable Object key) {
    SharedEncoding open = key == null || OPEN.isEmpty() ? null : OPEN.get(key);
    if (open == null || open.users.getAndUpdate(count -> count == 0 ? 0 : count + 1) == 0) {
      return null;
    }
    open.joined = true;
    return open;
  }

  /** Completes with null if there was no memory to encode it. */
  CompletableFuture<@Nullable Variant> result() {
    return result;
  }

  /** The body as it was, for users who have to send it plain after all. */
  Bytes plain() {
    return plain;
  }

  void dropPlain() {
    lease.free(plain.array());
    plain = Bytes.EMPTY;
  }

  boolean wasJoined() {
    return joined;
  }

  boolean isWanted() {
    return users.get() > 0;
  }

  void finish(@Nullable Variant variant, @Nullable Throwable failure) {
    if (variant == null) {
      withdraw();
    } else {
      lease.add(Limits.ofArray(variant.bytes().length()));
    }
    if (failure == null) {
      result.complete(variant);
    } else {
      result.completeExceptionally(failure);
    }
  }

  /** Each user calls this once. */
  @SuppressWarnings("FutureReturnValueIgnored") // Closing a lease cannot fail.
  void release() {
    if (users.decrementAndGet() == 0) {
      withdraw();
      result.whenComplete((variant, failure) -> lease.close());
    }
  }

  private void withdraw() {
    if (key != null) {
      OPEN.remove(key, this);
    }
  }
}
