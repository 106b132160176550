package dev.cinch.compression.internal.codec;

import dev.cinch.compression.internal.resources.Limits;
import dev.cinch.compression.internal.resources.Scope;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToLongFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Idle native contexts of one kind, kept because setting one up costs more than a small body. */
public final class ContextPool<T> {
  private static final int CORES = Runtime.getRuntime().availableProcessors();
  private static final int CAPACITY = 2 * CORES;
  // For all the pools together. On a large heap it has room for each at its default level.
  private static final long MAX_IDLE_BYTES = Limits.atMost(CORES * (16L << 20), 16);
  private static final AtomicLong IDLE_BYTES = new AtomicLong();
  private static final List<ContextPool<?>> ALL = new CopyOnWriteArrayList<>();

  static {
    Scope.afterTheLast(() -> ALL.forEach(ContextPool::drainUnlessKeeping));
  }

  private final Queue<T> idle = new ArrayBlockingQueue<>(CAPACITY);
  private final long bytesEach;
  private final Supplier<T> create;
  private final Consumer<T> free;

  private ContextPool(long bytesEach, Supplier<T> create, Consumer<T> free) {
    this.bytesEach = bytesEach;
    this.create = create;
    this.free = free;
  }

  /** Returns one pool for each level from {@code min} to {@code max}. */
  public static <T> Map<Integer, ContextPool<T>> byLevel(
      int min, int max, IntToLongFunction bytesEach, IntFunction<T> create, Consumer<T> free) {
    Map<Integer, ContextPool<T>> pools = new HashMap<>();
    IntStream.rangeClosed(min, max)
        .forEach(
            level ->
                pools.put(
                    level,
                    new ContextPool<>(
                        bytesEach.applyAsLong(level), () -> create.apply(level), free)));
    ALL.addAll(pools.values());
    return Map.copyOf(pools);
  }

  public static int idleCount() {
    return ALL.stream().mapToInt(pool -> pool.idle.size()).sum();
  }

  /** Lends a context for one call. One that throws is not used again. */
  public <R> R with(Function<T, R> work) {
    T context = take();
    R result;
    try {
      result = work.apply(context);
    } catch (RuntimeException | Error e) {
      free.accept(context);
      throw e;
    }
    giveBack(context);
    return result;
  }

  public T take() {
    T pooled = poll();
    return pooled != null ? pooled : create.get();
  }

  /** Takes a context that is ready for its next user. */
  public void giveBack(T context) {
    if (IDLE_BYTES.addAndGet(bytesEach) > MAX_IDLE_BYTES || !idle.offer(context)) {
      IDLE_BYTES.addAndGet(-bytesEach);
      free.accept(context);
    }
    drainUnlessKeeping();
  }

  private @Nullable T poll() {
    T context = idle.poll();
    if (context != null) {
      IDLE_BYTES.addAndGet(-bytesEach);
    }
    return context;
  }

  private void drainUnlessKeeping() {
    T context;
    while (!Scope.isAnyOpen() && (context = poll()) != null) {
      free.accept(context);
    }
  }
}
