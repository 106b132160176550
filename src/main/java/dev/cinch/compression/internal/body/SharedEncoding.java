package dev.cinch.compression.internal.cache;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.resources.Budget;
import dev.cinch.compression.internal.resources.Lease;
import dev.cinch.compression.internal.resources.Workers;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One encoding, under way or done, and the responses that use it. Its memory is counted once, until
 * the work is over and the last of them has released it. For any thread.
 */
public final class SharedEncoding {
  private static final Map<Object, SharedEncoding> OPEN = new ConcurrentHashMap<>();

  private final @Nullable Object key;
  private final Lease lease;
  private final AtomicInteger users = new AtomicInteger(1);
  private final CompletableFuture<Variant> result = new CompletableFuture<>();
  private volatile boolean joined;
  private volatile Bytes body = Bytes.EMPTY;

  private SharedEncoding(@Nullable Object key, Lease lease) {
    this.key = key;
    this.lease = lease;
  }

  /** Becomes a user of the encoding under this key, if there is one. */
  public static @Nullable SharedEncoding join(@Nullable Object key) {
    SharedEncoding open = key == null ? null : OPEN.get(key);
    if (open == null || open.users.getAndUpdate(count -> count == 0 ? 0 : count + 1) == 0) {
      return null;
    }
    open.joined = true;
    return open;
  }

  /**
   * Starts the work, with the caller as its first user, and takes the lease over.
   *
   * @param key null for an encoding that nobody else may have
   */
  @SuppressWarnings("FutureReturnValueIgnored") // Every outcome settles the result.
  public static SharedEncoding start(
      @Nullable Object key,
      Lease lease,
      Function<SharedEncoding, CompletableFuture<Variant>> work) {
    SharedEncoding encoding = new SharedEncoding(key, lease);
    if (key != null) {
      OPEN.putIfAbsent(key, encoding);
    }
    work.apply(encoding).whenComplete(encoding::finish);
    return encoding;
  }

  public CompletableFuture<Variant> result() {
    return result;
  }

  /** Keeps the plain body for the users, who have no copy of their own. */
  public SharedEncoding keeping(Bytes plain) {
    body = plain;
    return this;
  }

  public Bytes body() {
    return body;
  }

  public boolean wasJoined() {
    return joined;
  }

  /** Encodes a body on a worker, unless every user has left by then. */
  public CompletableFuture<Variant> encode(Codec codec, Bytes body) {
    return Workers.supply(
        Workers::execute,
        () -> {
          requireUsers();
          return Variant.encode(codec, body);
        });
  }

  /**
   * As {@link #encode}, for the body that it keeps. The encoder's memory is taken only once a
   * worker is free; if there is no room by then, it fails with {@link RejectedExecutionException}.
   */
  public CompletableFuture<Variant> encodeIfThereIsRoom(Codec codec) {
    return Workers.supply(
        Workers::execute,
        () -> {
          requireUsers();
          try (Lease working = Budget.tryTake(Variant.memoryToEncode(codec, body.length()))) {
            if (working == null) {
              throw new RejectedExecutionException("no memory to encode");
            }
            return Variant.encode(codec, body);
          }
        });
  }

  /** Stops the work, from within, once every user has left. */
  public void requireUsers() {
    if (users.get() == 0) {
      throw new CancellationException("every client has left");
    }
  }

  /** Each user calls this once. */
  @SuppressWarnings("FutureReturnValueIgnored") // Closing a lease cannot fail.
  public void release() {
    if (users.decrementAndGet() == 0) {
      withdraw();
      result.whenComplete((variant, failure) -> lease.close());
    }
  }

  private void finish(@Nullable Variant variant, @Nullable Throwable failure) {
    if (variant != null) {
      lease.resize((long) variant.bytes().length() + body.length());
      result.complete(variant);
    } else {
      withdraw();
      result.completeExceptionally(
          failure instanceof CompletionException ? failure.getCause() : failure);
    }
  }

  private void withdraw() {
    if (key != null) {
      OPEN.remove(key, this);
    }
  }
}
