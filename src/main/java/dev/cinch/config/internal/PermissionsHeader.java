package dev.cinch.config.internal;

import dev.cinch.headers.internal.Header;
import dev.cinch.headers.internal.PolicyHeaders;
import dev.cinch.permissions.Allow;
import dev.cinch.permissions.Feature;
import dev.cinch.permissions.PermissionsPolicy;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A rule's Permissions-Policy, which can be narrowed to what another rule's allows too. */
record PermissionsHeader(PermissionsPolicy policy, Header line) implements Header {
  // What a feature that a policy does not name is sure to be allowed to.
  private static final List<Allow> BY_DEFAULT = List.of(Allow.SELF);

  static PermissionsHeader of(PermissionsPolicy policy) {
    String name = "permissions-policy" + (policy.isReportOnly() ? "-report-only" : "");
    return new PermissionsHeader(policy, Header.fixed(HttpHeaders.createOptimized(name), policy));
  }

  @Override
  public String name() {
    return line.name();
  }

  @Override
  public void addTo(MultiMap sent, PolicyHeaders response) {
    line.addTo(sent, response);
  }

  @Override
  public Header orStricter(Header other) {
    Map<Feature, List<Allow>> ours = policy.features();
    Map<Feature, List<Allow>> theirs = featuresOf(other);
    Map<Feature, List<Allow>> named = new LinkedHashMap<>(ours);
    named.putAll(theirs);
    PermissionsPolicy.Builder both = policy.toBuilder();
    for (Feature feature : named.keySet()) {
      both.allow(
          feature,
          common(ours.getOrDefault(feature, BY_DEFAULT), theirs.getOrDefault(feature, BY_DEFAULT)));
    }
    return of(both.build());
  }

  private static Map<Feature, List<Allow>> featuresOf(Header header) {
    if (header instanceof Header.Fixed byHand) {
      return PermissionsPolicy.parse(byHand.value().toString()).features();
    }
    return header instanceof PermissionsHeader ofRule ? ofRule.policy.features() : Map.of();
  }

  private static Allow[] common(List<Allow> one, List<Allow> other) {
    return (one.contains(Allow.ALL) ? other : one)
        .stream()
            .filter(each -> other.contains(Allow.ALL) || other.contains(each))
            .toArray(Allow[]::new);
  }
}
