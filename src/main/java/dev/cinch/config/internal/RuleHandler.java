package dev.cinch.config.internal;

import dev.cinch.csp.internal.CspHeader;
import dev.cinch.csp.internal.Nonces;
import dev.cinch.headers.internal.Header;
import dev.cinch.headers.internal.HeaderHandler;
import dev.cinch.headers.internal.PolicyHeaders;
import dev.cinch.internal.PlainText;
import dev.cinch.internal.path.PathIndex;
import dev.cinch.internal.path.PathPattern;
import dev.cinch.internal.path.RequestPath;
import io.vertx.core.Handler;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * Applies a configuration's rules, all from one route. A path that may name several resources gets
 * what is no looser than the rule of any of them, or else a 400.
 */
final class RuleHandler {
  private final Choice everywhere;
  private final PathIndex<Choice> index;
  private final boolean readsThePath;
  private final boolean hasANonce;
  private final ReportTargets targets;
  private final HeaderHandler headers = new HeaderHandler();

  /**
   * @param byPath the rules, of which the last that matches wins
   */
  RuleHandler(
      Rule base,
      List<Map.Entry<PathPattern, Rule>> byPath,
      ReportTargets targets,
      boolean hasAPage) {
    this.everywhere = base.choice(0);
    this.index = new PathIndex<>(everywhere, Choice::merge);
    this.readsThePath = hasAPage || !byPath.isEmpty();
    this.hasANonce = base.hasAPolicy();
    this.targets = targets;
    int rank = 0;
    for (Map.Entry<PathPattern, Rule> rule : byPath) {
      index.add(rule.getKey(), rule.getValue().choice(++rank));
    }
  }

  Handler<RoutingContext> on(Router router) {
    RouteStarts starts = new RouteStarts(router);
    return ctx -> handle(ctx, starts);
  }

  private void handle(RoutingContext ctx, RouteStarts starts) {
    Choice choice;
    try {
      choice = readsThePath ? choose(ctx, starts.get()) : everywhere;
    } catch (IllegalArgumentException unclear) {
      offer(
          ctx,
          everywhere,
          refused ->
              PlainText.end(
                  refused.response().setStatusCode(400),
                  "Handlers could disagree about what this path names"));
      return;
    }
    offer(
        ctx,
        choice,
        choice.compression() == null ? RoutingContext::next : choice.compression().value());
  }

  /** Tells whether the rules leave a request's path to the page. */
  boolean leavesToThePage(RoutingContext ctx) {
    return index.find(RequestPath.of(ctx)).stream().allMatch(Choice::wantsThePage);
  }

  /** Returns what holds for a path that has only the one meaning. */
  Choice at(String decoded) {
    return index.at(decoded);
  }

  private Choice choose(RoutingContext ctx, List<Pattern> starts) {
    RequestPath path = RequestPath.of(ctx).cutAfter(starts);
    if (path.isUnreadable() || RequestPath.wasSentWithDots(ctx.request())) {
      throw new IllegalArgumentException("it could name anything");
    }
    List<Choice> choices = index.find(path);
    Choice strictest = choices.get(0);
    for (int i = 1; i < choices.size(); i++) {
      Function<String, Header> standing = PolicyHeaders.of(ctx)::offered;
      strictest = strictest.orStricter(choices.get(i), standing);
    }
    return strictest;
  }

  private void offer(RoutingContext ctx, Choice choice, Handler<RoutingContext> next) {
    if (choice.headers().isEmpty()) {
      next.handle(ctx);
      return;
    }
    if (hasANonce) {
      // A template may ask for it on a path whose rule has no policy.
      Nonces.of(ctx);
    }
    String mountPoint = RequestPath.mountPoint(ctx);
    targets.checkOnce(mountPoint);
    List<Header> offered = new ArrayList<>(choice.headers().size());
    for (Choice.Ranked<Header> header : choice.headers()) {
      offered.add(
          header.value() instanceof CspHeader csp ? targets.aim(csp, mountPoint) : header.value());
    }
    headers.offer(ctx, offered, next);
  }
}
