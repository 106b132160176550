package dev.cinch.builds;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/**
 * The README's first example as a program, which asks its own server for each coding and prints the
 * answers.
 */
final class ReadmeProgram {
  static final String ALL_CODINGS =
      "200 zstd, 200 br, 200 gzip, 200 deflate, SAMEORIGIN script-src";
  static final String JDK_CODINGS =
      "200 null, 200 null, 200 gzip, 200 deflate, SAMEORIGIN script-src";

  private static final String PROGRAM =
      """
      package app;
      import dev.cinch.compression.*;
      import dev.cinch.csp.*;
      import dev.cinch.headers.*;
      import dev.cinch.permissions.*;
      import io.vertx.core.*;
      import io.vertx.ext.web.*;
      public class Main {
        public static void main(String[] args) throws Exception {
          Vertx vertx = Vertx.vertx();
          var started = new java.util.concurrent.CompletableFuture<Integer>();
          PermissionsPolicy.parse("usb=()");
          %s
          var url = java.net.URI.create("http://127.0.0.1:" + started.get()).toURL();
          java.net.HttpURLConnection connection = null;
          for (String coding : new String[] {"zstd", "br", "gzip", "deflate"}) {
            connection = (java.net.HttpURLConnection) url.openConnection();
            connection.setRequestProperty("Accept-Encoding", coding);
            System.out.print(connection.getResponseCode() + " " + connection.getContentEncoding() + ", ");
          }
          System.out.println(connection.getHeaderField("X-Frame-Options") + " " + connection.getHeaderField("Content-Security-Policy"));
          System.exit(0);
        }
      }
      """;

  private ReadmeProgram() {}

  /** The example as it stands, but on a free port of loopback. */
  static String source() throws IOException {
    String example = block("README.md", "java", ".listen(8080)");
    return PROGRAM.formatted(
        example.replace(
            ".listen(8080)",
            ".listen(0, \"127.0.0.1\").onSuccess(server -> started.complete(server.actualPort()))"));
  }

  static String wrapped() throws IOException {
    return source()
        .replace("requestHandler(router)", "requestHandler(CompressionHandler.wrap(router))");
  }

  /** Returns a page's first block in this language that holds the text. */
  static String block(String page, String language, String text) throws IOException {
    return Pattern.compile("```" + language + "\\R(.*?)```", Pattern.DOTALL)
        .matcher(Files.readString(Path.of(page)))
        .results()
        .map(block -> block.group(1))
        .filter(block -> block.contains(text))
        .findFirst()
        .orElseThrow();
  }
}
