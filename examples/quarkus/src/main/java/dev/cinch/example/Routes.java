package dev.cinch.example;

import dev.cinch.csp.ContentSecurityPolicyHandler;
import io.quarkus.vertx.web.ReactiveRoutes;
import io.quarkus.vertx.web.Route;
import io.quarkus.vertx.web.RouteBase;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/** Reactive routes of every kind. None of them knows of compression. */
@RouteBase(path = "/routes")
class Routes {
  static final List<String> LINES =
      IntStream.range(0, 300).mapToObj(i -> "Line " + i + " holds " + i * i + ".\n").toList();
  static final String TEXT = String.join("", LINES);

  @Route(path = "/plain")
  void plain(RoutingContext ctx) {
    ctx.response().putHeader("Content-Type", "text/plain").end(TEXT);
  }

  @Route(path = "/blocking", type = Route.HandlerType.BLOCKING, produces = "text/plain")
  String blocking() {
    return TEXT;
  }

  @Route(path = "/uni", produces = "text/plain")
  Uni<String> uni() {
    return Uni.createFrom().item(TEXT).onItem().delayIt().by(Duration.ofMillis(5));
  }

  @Route(path = "/multi", produces = "text/plain")
  Multi<String> multi() {
    return Multi.createFrom().iterable(LINES);
  }

  @Route(path = "/events", produces = ReactiveRoutes.EVENT_STREAM)
  Multi<String> events() {
    return Multi.createFrom()
        .ticks()
        .every(Duration.ofMillis(100))
        .onOverflow()
        .drop()
        .map(tick -> "tick " + tick);
  }

  @Route(path = "/nonce", produces = "text/html")
  String nonce(RoutingContext ctx) {
    return "<!doctype html><body><script nonce=\""
        + ContentSecurityPolicyHandler.nonce(ctx)
        + "\">document.body.append('This script ran.')</script>";
  }
}
