package dev.cinch.headers.internal;

import dev.cinch.internal.Forwarded;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The small security headers, which one handler offers together and a later one replaces together.
 */
public final class HeaderSet implements Header {
  public static final String NAME = "security headers";

  private final Map<String, String> values;
  private final List<Header> always = new ArrayList<>();
  private final List<Header> overHttps = new ArrayList<>();
  private final List<CharSequence> removed = new ArrayList<>();

  /** An empty value removes its header. */
  public HeaderSet(Map<String, String> headers) {
    this.values = headers;
    headers.forEach(
        (name, value) -> {
          CharSequence field = HttpHeaders.createOptimized(name);
          if (value.isEmpty()) {
            removed.add(field);
          } else {
            // RFC 6797, section 7.2.
            (name.equals("strict-transport-security") ? overHttps : always)
                .add(Header.fixed(field, value));
          }
        });
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Header orStricter(Header other) {
    Map<String, String> others = other instanceof HeaderSet set ? set.values : Map.of();
    Map<String, String> both = new LinkedHashMap<>(values);
    both.putAll(others);
    for (String name : List.copyOf(both.keySet())) {
      both.compute(name, (same, any) -> Strictness.of(name, values.get(name), others.get(name)));
    }
    return new HeaderSet(both);
  }

  @Override
  public void addTo(MultiMap sent, PolicyHeaders response) {
    always.forEach(header -> header.addTo(sent, response));
    if (Forwarded.isSsl(response.ctx().request())) {
      overHttps.forEach(header -> header.addTo(sent, response));
    }
    removed.forEach(sent::remove);
  }
}
