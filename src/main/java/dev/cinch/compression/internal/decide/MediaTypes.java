package dev.cinch.compression.internal.decide;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Which media types are worth compressing. */
public final class MediaTypes {
  private static final Set<String> LISTED = load();

  private MediaTypes() {}

  /** Cuts a {@code Content-Type} to its type and subtype, in lower case. */
  public static String essence(String contentType) {
    int semicolon = contentType.indexOf(';');
    return (semicolon < 0 ? contentType : contentType.substring(0, semicolon))
        .trim()
        .toLowerCase(Locale.ROOT);
  }

  public static boolean isCompressible(String contentType) {
    String type = essence(contentType);
    return type.startsWith("text/")
        || LISTED.contains(type)
        || type.endsWith("+json")
        || type.endsWith("+xml")
        || type.endsWith("+text");
  }

  public static boolean isEventStream(@Nullable String contentType) {
    return contentType != null && essence(contentType).equals("text/event-stream");
  }

  private static Set<String> load() {
    try (InputStream list =
        requireNonNull(MediaTypes.class.getResourceAsStream("compressible-types.txt"))) {
      return new String(list.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.startsWith("#"))
          .collect(Collectors.toUnmodifiableSet());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
