package dev.cinch.csp.internal;

import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.headers.internal.PolicyHeaders;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What the application has asked for in one response's policies. */
public final class Additions {
  /**
   * @param pass the routing pass that it belongs to; the largest for one that holds in all
   */
  private record Addition(
      String directive, List<String> sources, Predicate<List<String>> when, int pass) {}

  private final List<Addition> all = new ArrayList<>(0);
  private int policyPass;
  private boolean shared;

  private Additions() {}

  public static Additions of(PolicyHeaders response) {
    Additions additions = response.noted(Additions.class);
    if (additions == null) {
      additions = new Additions();
      response.note(additions);
    }
    return additions;
  }

  /**
   * Sources that come before the policy's handler hold for the request. Later ones are a route's
   * own, and go when a reroute brings a policy again.
   */
  public static void allow(RoutingContext ctx, String directive, List<String> sources) {
    allowWhere(ctx, directive, sources, present -> true);
  }

  /** As {@link #allow}, in those policies whose sources for such elements pass the test. */
  public static void allowWhere(
      RoutingContext ctx, String directive, List<String> sources, Predicate<List<String>> when) {
    String name = Directives.checkAddition(directive, sources);
    if (ctx.response().headWritten()) {
      throw new IllegalStateException(
          "Response head already sent: allow sources before the first write");
    }
    PolicyHeaders response = PolicyHeaders.of(ctx);
    Additions additions = of(response);
    additions.all.add(
        new Addition(
            name,
            sources,
            when,
            additions.policyPass == response.pass() ? response.pass() : Integer.MAX_VALUE));
  }

  void notePolicyIn(int pass) {
    policyPass = pass;
    all.removeIf(addition -> addition.pass() < pass);
  }

  /** A cache will show this response to others, so it must hold no nonce. */
  public void markAsShared() {
    shared = true;
  }

  boolean isShared() {
    return shared;
  }

  /** Returns null if there is nothing to add. */
  @Nullable String widen(ContentSecurityPolicy policy) {
    if (all.isEmpty()) {
      return null;
    }
    Map<String, List<String>> directives = new LinkedHashMap<>(policy.directives());
    for (Addition addition : all) {
      List<String> present = DirectiveNames.effective(directives, addition.directive() + "-elem");
      if (addition.when().test(Objects.requireNonNullElse(present, List.of()))) {
        Widening.allow(directives, addition.directive(), addition.sources());
      }
    }
    return Directives.serialize(directives);
  }
}
