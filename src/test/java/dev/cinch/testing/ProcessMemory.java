package dev.cinch.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A process's memory, as Linux gives it. */
public final class ProcessMemory {
  private ProcessMemory() {}

  /** The key VmRSS is the memory now, and VmHWM its peak. */
  public static long kibibytes(long pid, String key) throws IOException {
    String line =
        Files.readAllLines(Path.of("/proc", Long.toString(pid), "status")).stream()
            .filter(status -> status.startsWith(key))
            .findFirst()
            .orElseThrow();
    return Long.parseLong(line.replaceAll("\\D", ""));
  }
}
