package dev.cinch.compression.internal.resources;

import io.netty.util.internal.PlatformDependent;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The limits of this JVM, from which every default size follows. */
public final class Limits {
  public static final long HEAP = Runtime.getRuntime().maxMemory();
  public static final long DIRECT = PlatformDependent.maxDirectMemory();

  // G1 divides the heap into about 2,048 regions, of 1 to 32 MiB each.
  private static final long REGION =
      Math.max(1 << 20, Math.min(32 << 20, Long.highestOneBit(HEAP / 1024 - 1)));
  private static final int ARRAY_HEADER = 16;

  private static final @Nullable LongSupplier JDK_DIRECT = findDirectPool();

  private Limits() {}

  /** Returns the direct memory in use by the whole process. Netty may count apart from the JDK. */
  static long directInUse() {
    return Math.max(
        PlatformDependent.usedDirectMemory(), JDK_DIRECT == null ? 0 : JDK_DIRECT.getAsLong());
  }

  /** Returns the heap that an array takes. From half a region on, G1 gives it whole regions. */
  public static long ofArray(long length) {
    long size = length + ARRAY_HEADER;
    return size < REGION / 2 ? size : (size + REGION - 1) / REGION * REGION;
  }

  /** Returns the size, or so many parts of the heap if that is less. */
  public static long atMost(long size, int onePartIn) {
    return Math.min(size, HEAP / onePartIn);
  }

  private static @Nullable LongSupplier findDirectPool() {
    try {
      for (BufferPoolMXBean pool : ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class)) {
        if (pool.getName().equals("direct")) {
          return pool::getMemoryUsed;
        }
      }
      return null;
    } catch (LinkageError noManagementModule) {
      return null;
    }
  }
}
