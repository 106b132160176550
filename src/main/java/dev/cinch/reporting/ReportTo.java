package dev.cinch.reporting;

import dev.cinch.internal.Checks;
import dev.cinch.internal.Settings;
import dev.cinch.internal.WireValue;
import dev.cinch.reporting.internal.Json;
import io.vertx.core.http.HttpHeaders;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The older {@code Report-To} header, which network error logging still needs. Immutable, and
 * checked when it is built: a bad one throws {@link IllegalArgumentException}.
 */
public final class ReportTo extends WireValue {
  static final CharSequence NAME = HttpHeaders.createOptimized("report-to");

  private final List<EndpointGroup> groups;

  private ReportTo(List<EndpointGroup> groups) {
    super(groups.stream().map(EndpointGroup::toString).collect(Collectors.joining(", ")));
    this.groups = groups;
  }

  /** Returns an empty builder. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns the header of these groups, in order. */
  public static ReportTo of(EndpointGroup... groups) {
    Builder builder = builder();
    Stream.of(groups).forEach(builder::group);
    return builder.build();
  }

  /** Reads a header's value, or the whole header. Line breaks and a trailing comma are fine. */
  public static ReportTo parse(String text) {
    return of(
        Json.readHeader(text, NAME).stream()
            .map(group -> EndpointGroup.of(Settings.asMap("Report-To", group)))
            .toArray(EndpointGroup[]::new));
  }

  /** Returns a builder that holds these groups. */
  public Builder toBuilder() {
    Builder builder = builder();
    groups.forEach(builder::group);
    return builder;
  }

  /** Returns the names of the groups, in order. */
  public List<String> names() {
    return groups.stream().map(EndpointGroup::name).toList();
  }

  /** Builds a {@link ReportTo}. */
  public static final class Builder {
    private final Map<String, EndpointGroup> groups = new LinkedHashMap<>();

    private Builder() {}

    /** Adds a group, whose name must be new. */
    public Builder group(EndpointGroup group) {
      if (groups.putIfAbsent(group.name(), group) != null) {
        throw Checks.refuse("group " + group.name(), "is given twice; keep one");
      }
      return this;
    }

    /** Returns the header, which needs at least one group. */
    public ReportTo build() {
      if (groups.isEmpty()) {
        throw Checks.invalid("Report-To", "no groups", "at least one");
      }
      return new ReportTo(List.copyOf(groups.values()));
    }
  }
}
