package dev.cinch.reporting.internal;

import io.vertx.core.json.JsonObject;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the members of a report or of its body, with no copy. One of the wrong type is absent. */
public record ReportFields(JsonObject object) {
  private static final Pattern DIGITS = Pattern.compile("[0-9]{1,18}");
  // Chromium cuts such a URL to its scheme; Safari masks it.
  private static final Pattern EXTENSION =
      Pattern.compile(
          "(?i)((chrome|moz|safari|safari-web|ms-browser)-extension|webkit-masked-url)(:|$)");

  public @Nullable String text(String key) {
    return object.getValue(key) instanceof String text ? text : null;
  }

  /** Some senders put a number in quotes. */
  public @Nullable Number number(String key) {
    Object value = object.getValue(key);
    if (value instanceof String text && DIGITS.matcher(text.strip()).matches()) {
      return Long.valueOf(text.strip());
    }
    return value instanceof Number number ? number : null;
  }

  public @Nullable Integer integer(String key) {
    Number number = number(key);
    return number != null && number.intValue() == number.doubleValue() ? number.intValue() : null;
  }

  /** Tells whether this body is about something that a browser's extension did. */
  public boolean isFromExtension() {
    return isExtension(text("sourceFile")) || isExtension(text("blockedURL"));
  }

  private static boolean isExtension(@Nullable String url) {
    return url != null && !url.startsWith("http") && EXTENSION.matcher(url).lookingAt();
  }
}
