package dev.cinch.soak;

import java.io.StringWriter;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Keeps every warning and error that the soak's planned faults do not explain, leak reports
 * included.
 */
final class Surprises extends java.util.logging.Handler {
  private static final Pattern PLANNED =
      Pattern.compile(
          "a planned failure|Connection (was closed|reset)|Broken pipe|Stream (reset|was closed)|ClosedChannel");
  private static final Pattern NEVER_PLANNED = Pattern.compile("LEAK|OutOf\\w*MemoryError");

  private final List<String> lines = new CopyOnWriteArrayList<>();

  static List<String> collect() {
    Logger root = Logger.getLogger("");
    Stream.of(root.getHandlers()).forEach(root::removeHandler);
    Surprises surprises = new Surprises();
    root.addHandler(surprises);
    return surprises.lines;
  }

  @Override
  public void publish(LogRecord entry) {
    StringWriter line = new StringWriter().append(entry.getMessage());
    if (entry.getThrown() != null) {
      entry.getThrown().printStackTrace(new java.io.PrintWriter(line));
    }
    boolean planned =
        !NEVER_PLANNED.matcher(line.getBuffer()).find() && PLANNED.matcher(line.getBuffer()).find();
    if (entry.getLevel().intValue() >= Level.WARNING.intValue() && !planned && lines.size() < 5) {
      lines.add(line.toString());
      // For a run that fails before its verdict.
      System.err.println(line);
    }
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}
}
