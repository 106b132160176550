package dev.cinch.compression.internal.decide;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cinch.internal.vertx.VertxBridge;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which media types are worth compressing. */
public final class MediaTypes {
  static final String EVENT_STREAM = "text/event-stream";

  private static final Set<String> LISTED = load();

  private static final Set<String> SUFFIXES =
      Set.of("+json", "+json-seq", "+xml", "+yaml", "+text");
  // What a front-end's build holds, and Vert.x has no type for. ".ts" is left out: it is video too.
  private static final Map<String, String> BY_EXTENSION =
      Stream.of(
              "application/json map topojson",
              "application/geo+json geojson",
              "application/ld+json jsonld",
              "application/manifest+json webmanifest",
              "application/x-ndjson ndjson jsonl",
              "application/dash+xml mpd",
              "application/toml toml",
              "model/gltf+json gltf",
              "model/gltf-binary glb",
              "text/javascript cjs jsx",
              "text/markdown md markdown",
              "text/vtt vtt",
              "text/plain ftl graphql less log po rsc sass scss svelte tsx vue")
          .map(line -> List.of(line.split(" ")))
          .flatMap(words -> words.stream().skip(1).map(each -> Map.entry(each, words.get(0))))
          .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));
  private static final Set<String> LIVE =
      Set.of(
          EVENT_STREAM,
          "application/x-ndjson",
          "application/ndjson",
          "application/jsonl",
          "application/stream+json");
  private static final Set<String> ARCHIVES =
      Set.of("gz", "tgz", "svgz", "z", "zip", "br", "zst", "bz2", "xz");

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
        || SUFFIXES.contains(type.substring(Math.max(0, type.lastIndexOf('+'))));
  }

  /** Returns the type of the file that {@code StaticHandler} has at a path. */
  public static @Nullable String ofPath(String path) {
    String type = path.endsWith("/") ? "text/html" : VertxBridge.INSTANCE.mediaType(path);
    return type != null ? type : ofUntypedFile(path);
  }

  /** Returns the type of a file that Vert.x has none for, if its name tells. It is never sent. */
  public static @Nullable String ofUntypedFile(String name) {
    return BY_EXTENSION.get(extension(name));
  }

  /** gRPC has compression of its own, and its clients ignore {@code Content-Encoding}. */
  static boolean isNativeGrpc(String essence) {
    return essence.equals("application/grpc") || essence.startsWith("application/grpc+");
  }

  /** Firefox takes the coding of such a download for the file's own, and saves it undecoded. */
  static boolean namesAnArchive(String name) {
    return ARCHIVES.contains(extension(name));
  }

  private static String extension(String name) {
    int dot = name.lastIndexOf('.');
    return dot < 0 ? "" : name.substring(dot + 1).toLowerCase(Locale.ROOT);
  }

  /** Tells whether a stream of this type is made of records that are read as they come. */
  static boolean isLive(String essence) {
    return LIVE.contains(essence) || essence.endsWith("json-seq");
  }

  public static boolean isEventStream(@Nullable String contentType) {
    return contentType != null && essence(contentType).equals(EVENT_STREAM);
  }

  private static Set<String> load() {
    try (InputStream list =
        requireNonNull(MediaTypes.class.getResourceAsStream("compressible-types.txt"))) {
      return new String(list.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.isEmpty() && !line.startsWith("#"))
          .collect(Collectors.toUnmodifiableSet());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
