package dev.cinch.reporting.internal.collect;

import dev.cinch.internal.Events;
import dev.cinch.metrics.DropReason;
import dev.cinch.reporting.internal.ReportFields;
import io.vertx.core.Handler;
import io.vertx.core.json.JsonObject;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Set;

/** Hands a delivery's reports to the sink, within the rate, and counts what becomes of each. */
public record Intake(
    Handler<JsonObject> sink, RateLimit rate, boolean dropExtensionReports, Events events) {
  // A client chooses the type, and must not be able to make new labels with it.
  private static final Set<String> KNOWN_TYPES =
      Set.of(
          "csp-violation",
          "csp-hash",
          "permissions-policy-violation",
          "potential-permissions-policy-violation",
          "document-policy-violation",
          "integrity-violation",
          "network-error",
          "deprecation",
          "intervention",
          "crash",
          "coep",
          "coop");

  /** Returns false if the rate let none of them through. */
  boolean take(ReportReader.Batch batch, int client) {
    List<JsonObject> wanted =
        batch.reports().stream()
            .filter(
                report ->
                    !dropExtensionReports
                        || !new ReportFields(report.getJsonObject("body")).isFromExtension())
            .toList();
    int admitted = rate.admit(client, wanted.size());
    drop(DropReason.MALFORMED, batch.malformed());
    drop(DropReason.TOO_MANY, batch.pastTheLimit());
    drop(DropReason.EXTENSION, batch.reports().size() - wanted.size());
    drop(DropReason.RATE_LIMITED, wanted.size() - admitted);
    wanted.subList(0, admitted).forEach(this::deliver);
    return admitted > 0 || wanted.isEmpty();
  }

  void drop(DropReason reason, int count) {
    if (count > 0) {
      events.tell(listener -> listener.reportsDropped(reason, count));
    }
  }

  private void deliver(JsonObject report) {
    String type = report.getString("type");
    events.tell(listener -> listener.reportReceived(KNOWN_TYPES.contains(type) ? type : "other"));
    try {
      sink.handle(report);
    } catch (Throwable e) {
      drop(DropReason.SINK_FAILED, 1);
      System.getLogger("dev.cinch.reporting").log(Level.ERROR, "The report sink failed", e);
    }
  }
}
