package dev.cinch.compression.differential;

import java.lang.management.ManagementFactory;
import java.lang.management.MonitorInfo;
import java.lang.management.ThreadInfo;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;

/** Notes the monitors under which an application's code is run. */
final class Monitors {
  private final Set<String> seen = ConcurrentHashMap.newKeySet();
  private final ThreadLocal<Integer> calls = ThreadLocal.withInitial(() -> 0);

  void enterCall() {
    calls.set(calls.get() + 1);
  }

  void leaveCall() {
    calls.set(calls.get() - 1);
  }

  /** Inside the application's own write, Vert.x runs a listener or not by what the socket takes. */
  void noteListener() {
    if (calls.get() == 0) {
      noteCallback("a listener");
    }
  }

  void noteCallback(String kind) {
    long[] current = {Thread.currentThread().getId()};
    ThreadInfo thread = ManagementFactory.getThreadMXBean().getThreadInfo(current, true, false)[0];
    // Java does not tell of a virtual thread's.
    if (thread != null) {
      for (MonitorInfo monitor : thread.getLockedMonitors()) {
        seen.add(kind + " under " + monitor.getClassName());
      }
    }
  }

  Set<String> seen() {
    return new TreeSet<>(seen);
  }
}
