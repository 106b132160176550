package dev.cinch.reporting;

import io.vertx.core.json.JsonObject;

/** Reports as a browser would make them. */
public final class Violations {
  private Violations() {}

  public static Report of(String directive, String blocked) {
    return of(directive, blocked, new JsonObject());
  }

  static Report of(String directive, String blocked, JsonObject more) {
    JsonObject body =
        new JsonObject()
            .put("effectiveDirective", directive)
            .put("blockedURL", blocked)
            .put("disposition", "report")
            .mergeIn(more);
    return Report.fromJson(
        new JsonObject()
            .put("type", "csp-violation")
            .put("url", "https://site.example/page?token=secret#secret")
            .put("body", body));
  }
}
