package dev.cinch.compression.internal.codec;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Idle native contexts of one kind, kept because setting one up costs more than a small body. */
public final class ContextPool<T> {
  private static final int CAPACITY = 2 * Runtime.getRuntime().availableProcessors();
  private static final List<ContextPool<?>> ALL = new CopyOnWriteArrayList<>();
  private static volatile boolean keeping;

  private final Queue<T> idle = new ArrayBlockingQueue<>(CAPACITY);
  private final Supplier<T> create;
  private final Consumer<T> free;

  private ContextPool(Supplier<T> create, Consumer<T> free) {
    this.create = create;
    this.free = free;
  }

  /** Returns one pool for each level from {@code min} to {@code max}. */
  static <T> Map<Integer, ContextPool<T>> byLevel(
      int min, int max, IntFunction<T> create, Consumer<T> free) {
    Map<Integer, ContextPool<T>> pools = new HashMap<>();
    IntStream.rangeClosed(min, max)
        .forEach(level -> pools.put(level, new ContextPool<>(() -> create.apply(level), free)));
    ALL.addAll(pools.values());
    return Map.copyOf(pools);
  }

  /** Starts to keep idle contexts, or frees them all and keeps no more. */
  public static void keepIdle(boolean keep) {
    keeping = keep;
    ALL.forEach(ContextPool::drainUnlessKeeping);
  }

  static boolean isKeeping() {
    return keeping;
  }

  public static int idleCount() {
    return ALL.stream().mapToInt(pool -> pool.idle.size()).sum();
  }

  <R> R with(Function<T, R> work) {
    T pooled = idle.poll();
    T context = pooled != null ? pooled : create.get();
    boolean kept = false;
    try {
      R result = work.apply(context);
      kept = idle.offer(context);
      return result;
    } finally {
      if (!kept) {
        free.accept(context);
      }
      drainUnlessKeeping();
    }
  }

  private void drainUnlessKeeping() {
    T context;
    while (!keeping && (context = idle.poll()) != null) {
      free.accept(context);
    }
  }
}
