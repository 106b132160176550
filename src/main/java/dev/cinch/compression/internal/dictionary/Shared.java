package dev.cinch.compression.internal.dictionary;

import static dev.cinch.http.HeaderNames.Caching.CACHE_CONTROL;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_LENGTH;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_TYPE;

import dev.cinch.compression.internal.codec.Dictionary;
import dev.cinch.compression.internal.transform.Buffers;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Syntax;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A dictionary that we serve ourselves, at a URL that changes with its content. */
public record Shared(UrlPattern pattern, Dictionary dictionary, String url) {
  public static final String DEFAULT_PATH = "/dictionaries/";

  public static Shared read(UrlPattern pattern, Path file, String under) {
    String prefix = Syntax.trim(under);
    if (!prefix.matches("/(?!/)[A-Za-z0-9._~/-]*")) {
      throw Checks.invalid("dictionary path", '"' + under + '"', "a path such as /dictionaries/");
    }
    try {
      long size = Files.size(file);
      if (size < Dictionary.MIN_LENGTH || size > Dictionary.MAX_LENGTH) {
        throw Checks.invalid(
            "dictionary " + file, size + " bytes", Dictionary.MIN_LENGTH + " bytes to 16 MiB");
      }
      Dictionary dictionary = new Dictionary(Files.readAllBytes(file), false);
      return new Shared(
          pattern,
          dictionary,
          prefix
              + (prefix.endsWith("/") ? "" : "/")
              + dictionary.hash().substring(0, 16)
              + ".dict");
    } catch (IOException e) {
      throw Checks.invalid("dictionary", file.toAbsolutePath(), "a file that can be read");
    }
  }

  public void serve(HttpServerRequest request) {
    HttpServerResponse response =
        request
            .response()
            .putHeader(CONTENT_TYPE, "application/octet-stream")
            .putHeader(CACHE_CONTROL, "public, max-age=31536000, immutable")
            .putHeader(Dictionaries.USE_AS_DICTIONARY, pattern.header())
            .putHeader(CONTENT_LENGTH, Integer.toString(dictionary.bytes().length()));
    if (request.method().equals(HttpMethod.HEAD)) {
      response.end();
    } else {
      response.end(Buffers.wrap(dictionary.bytes()));
    }
  }
}
