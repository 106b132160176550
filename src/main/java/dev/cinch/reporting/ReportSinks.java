package dev.cinch.reporting;

import dev.cinch.internal.Checks;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;

/** Ready-made destinations for a {@link ReportCollector}. */
public final class ReportSinks {
  // Escapes can make a line six times as long as its report, and a logger copies it several times.
  private static final int MAX_LOGGED = 256 * 1024;

  private ReportSinks() {}

  /**
   * Logs each report as one line of JSON, at info level, to {@code dev.cinch.reporting.reports}. Of
   * one that would take over 256 KiB it logs the type alone.
   */
  public static Handler<Report> log() {
    Logger log = System.getLogger("dev.cinch.reporting.reports");
    return report -> log.log(Level.INFO, () -> report.toString(MAX_LOGGED));
  }

  /**
   * Publishes each report to an address as a {@link JsonObject}, which crosses a cluster with no
   * codec of its own. {@link Report#fromJson} turns it back.
   */
  public static Handler<Report> eventBus(Vertx vertx, String address) {
    if (address.isBlank()) {
      throw Checks.invalid("address", "an empty one", "an event-bus address such as reports");
    }
    return report -> vertx.eventBus().publish(address, report.toJson());
  }
}
