package dev.cinch.quarkus.internal;

import dev.cinch.internal.Checks;
import dev.cinch.internal.FlatKeys;
import java.util.HashMap;
import java.util.Map;
import org.eclipse.microprofile.config.Config;
import org.eclipse.microprofile.config.ConfigProvider;
import org.eclipse.microprofile.config.ConfigValue;

/**
 * The properties under {@code quarkus.cinch}, without that prefix, as the active profiles give
 * them.
 */
final class CinchProperties {
  static final String PREFIX = "quarkus.cinch";

  private static final int DEFAULTS_ORDINAL = Integer.MIN_VALUE + 1000;

  private CinchProperties() {}

  static Map<String, String> read() {
    Config config = ConfigProvider.getConfig();
    // An environment variable and a file may spell one key in two ways.
    Map<String, ConfigValue> byWords = new HashMap<>();
    for (String name : config.getPropertyNames()) {
      if (name.startsWith(PREFIX + ".") && name.contains("-policy.report-only")) {
        // It would read as the report-only section, and leave this policy enforced.
        throw Checks.refuse(
            name,
            "unknown key; a report-only policy has its settings under "
                + name.replace("-policy.report-only", "-policy-report-only"));
      }
      if (name.startsWith(PREFIX + ".")) {
        byWords.merge(
            FlatKeys.words(key(name)),
            config.getConfigValue(name),
            (one, other) -> one.getSourceOrdinal() >= other.getSourceOrdinal() ? one : other);
      }
    }
    byWords.remove("enabled");
    Map<String, String> properties = new HashMap<>();
    for (ConfigValue property : byWords.values()) {
      // It fails, by name, for an expression that cannot be expanded.
      boolean isEmpty =
          property.getRawValue() == null
              || property.getRawValue().isEmpty()
              || "".equals(property.getValue());
      // The defaults are there for an IDE to show. Taken as given, they would switch sections on.
      if (!isEmpty && property.getSourceOrdinal() > DEFAULTS_ORDINAL) {
        properties.put(key(property.getName()), config.getValue(property.getName(), String.class));
      }
    }
    return properties;
  }

  private static String key(String name) {
    return name.substring(PREFIX.length() + 1).replace("\"", "");
  }
}
