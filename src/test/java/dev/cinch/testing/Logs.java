package dev.cinch.testing;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Collects what Cinch logs during a test, as "LEVEL message", and keeps it off the console. */
public final class Logs extends java.util.logging.Handler
    implements BeforeEachCallback, AfterEachCallback {
  private final Logger logger = Logger.getLogger("dev.cinch");
  private final List<String> lines = new CopyOnWriteArrayList<>();

  public List<String> lines() {
    return lines;
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    logger.setLevel(Level.FINE);
    logger.setUseParentHandlers(false);
    logger.addHandler(this);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    close();
  }

  @Override
  public void publish(LogRecord entry) {
    Throwable cause = entry.getThrown();
    while (cause != null && cause.getCause() != null) {
      cause = cause.getCause();
    }
    lines.add(entry.getLevel() + " " + entry.getMessage() + (cause == null ? "" : " " + cause));
  }

  @Override
  public void flush() {}

  @Override
  public void close() {
    logger.removeHandler(this);
    logger.setUseParentHandlers(true);
    logger.setLevel(null);
  }
}
