package dev.cinch.soak;

import static dev.cinch.testing.Waiting.pause;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.util.HashMap;
import java.util.Map;

/** Prints the threads of a deadlock and ends the JVM, where clients would only time out. */
final class DeadlockWatch {
  private static final int PERIOD_MILLIS = 500;
  // Less than a client waits, so that the run fails with the threads and not with a timeout.
  private static final int STUCK_LOOKS = 10_000 / PERIOD_MILLIS;

  /** One thread's one attempt to enter a monitor. */
  private record Attempt(long thread, long number) {}

  private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
  private Map<Attempt, Integer> looks = Map.of();

  private DeadlockWatch() {}

  static void start() {
    Thread thread = new Thread(new DeadlockWatch()::watch, "deadlock-watch");
    thread.setDaemon(true);
    thread.start();
  }

  private void watch() {
    long[] stuck = null;
    while (stuck == null) {
      pause(PERIOD_MILLIS);
      long[] cycle = threads.findDeadlockedThreads();
      stuck = cycle != null ? cycle : longBlocked();
    }
    StringBuilder report = new StringBuilder("Deadlock:\n");
    for (ThreadInfo thread : threads.getThreadInfo(stuck, 25)) {
      report.append('"').append(thread.getThreadName()).append("\" waits for ");
      report.append(
          thread.getLockOwnerName() == null
              ? "a lock of a virtual thread"
              : thread.getLockName() + ", held by \"" + thread.getLockOwnerName() + '"');
      report.append('\n');
      for (StackTraceElement frame : thread.getStackTrace()) {
        report.append("\tat ").append(frame).append('\n');
      }
    }
    System.err.print(report);
    Runtime.getRuntime().halt(1);
  }

  /** The JVM finds no cycle that passes through a virtual thread, but its victim stays blocked. */
  private long[] longBlocked() {
    Map<Attempt, Integer> now = new HashMap<>();
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      // ThreadInfo's own state is RUNNABLE when a virtual thread holds the monitor.
      ThreadInfo info = threads.getThreadInfo(thread.getId());
      if (info != null && thread.getState() == Thread.State.BLOCKED) {
        Attempt attempt = new Attempt(info.getThreadId(), info.getBlockedCount());
        now.put(attempt, looks.getOrDefault(attempt, 0) + 1);
      }
    }
    looks = now;
    return now.containsValue(STUCK_LOOKS)
        ? now.keySet().stream().mapToLong(Attempt::thread).toArray()
        : null;
  }
}
