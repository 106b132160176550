package dev.cinch.compression.internal.resources;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Reads how busy the process and its threads have been since they were last asked about. It leaves
 * {@code getCpuLoad} alone, since a call of ours would shorten the span of the application's own.
 */
final class CpuShares {
  private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
  private final OperatingSystemMXBean system =
      (OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
  private final Rate process = new Rate();

  /** A thread, once it has named itself. */
  static final class OfThread {
    private final Rate busy = new Rate();
    private volatile long id;
    private volatile @Nullable Path schedulerFigures;

    @SuppressWarnings("deprecation") // Its successor needs Java 19.
    void followCurrent() {
      try {
        schedulerFigures = Path.of("/proc/thread-self/schedstat").toRealPath();
      } catch (IOException notLinux) {
        schedulerFigures = null;
      }
      id = Thread.currentThread().getId();
    }
  }

  double ofProcess() {
    return process.next(system.getProcessCpuTime()) / Runtime.getRuntime().availableProcessors();
  }

  /**
   * Waiting for a core counts as busy: that is how a container's quota, or another process, shows.
   */
  double of(OfThread thread) {
    return thread.id == 0
        ? 0
        : thread.busy.next(
            threads.getThreadCpuTime(thread.id) + nanosWaited(thread.schedulerFigures));
  }

  private static long nanosWaited(@Nullable Path schedulerFigures) {
    try {
      // The time on a core, the time waiting for one, and the number of turns.
      return schedulerFigures == null
          ? 0
          : Long.parseLong(Files.readString(schedulerFigures).split(" ", -1)[1]);
    } catch (IOException threadEnded) {
      return 0;
    }
  }

  /** How fast a count of nanoseconds has grown, against the clock. */
  private static final class Rate {
    private long count = -1;
    private long countedAt;

    double next(long newCount) {
      long now = System.nanoTime();
      double rate = count < 0 ? 0 : (double) (newCount - count) / Math.max(1, now - countedAt);
      count = newCount;
      countedAt = now;
      return rate;
    }
  }
}
