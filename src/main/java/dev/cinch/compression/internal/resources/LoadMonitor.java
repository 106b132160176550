package dev.cinch.compression.internal.resources;

import io.netty.util.concurrent.EventExecutor;
import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** The one thread that tells each event loop's {@link Headroom} how busy the server is. */
public final class LoadMonitor {
  private static final long PERIOD_MILLIS = 200;

  private static volatile @Nullable LoadMonitor running;
  private static boolean allowed;

  private record Loop(Headroom headroom, CpuShares.OfThread thread) {}

  private final Map<EventExecutor, Loop> loops = new ConcurrentHashMap<>();
  private final Thread thread = Workers.newDaemon(this::run, "cinch-load");
  private volatile boolean failed;

  private LoadMonitor() {}

  /** Lets the thread start when it is first needed, or ends it. */
  public static synchronized void allow(boolean allow) {
    allowed = allow;
    LoadMonitor current = running;
    if (!allow && current != null) {
      current.thread.interrupt();
      running = null;
    }
  }

  /** Returns null where the load cannot be known. */
  public static @Nullable Headroom headroomOf(EventExecutor loop) {
    LoadMonitor current = running;
    LoadMonitor monitor = current != null ? current : start();
    if (monitor == null || monitor.failed) {
      return null;
    }
    Loop known = monitor.loops.get(loop);
    return (known != null ? known : monitor.loops.computeIfAbsent(loop, LoadMonitor::meet))
        .headroom();
  }

  private static synchronized @Nullable LoadMonitor start() {
    if (running == null && allowed) {
      LoadMonitor monitor = new LoadMonitor();
      monitor.thread.start();
      running = monitor;
    }
    return running;
  }

  private static Loop meet(EventExecutor loop) {
    CpuShares.OfThread thread = new CpuShares.OfThread();
    try {
      loop.execute(thread::followCurrent);
    } catch (RejectedExecutionException vertxClosed) {
      // The next look forgets it.
    }
    return new Loop(new Headroom(System::nanoTime), thread);
  }

  private void run() {
    try {
      CpuShares shares = new CpuShares();
      while (true) {
        double process = shares.ofProcess();
        loops.keySet().removeIf(EventExecutor::isShuttingDown);
        loops.values().forEach(loop -> loop.headroom().observe(shares.of(loop.thread()), process));
        Thread.sleep(PERIOD_MILLIS);
      }
    } catch (InterruptedException undeployed) {
      loops.clear();
    } catch (LinkageError | RuntimeException e) {
      failed = true;
      loops.clear();
      System.getLogger("dev.cinch.compression")
          .log(
              Level.WARNING,
              "Effort does not follow load, since the CPU time cannot be read ("
                  + e
                  + "); add the module jdk.management, or set adaptiveEffort(false)");
    }
  }
}
