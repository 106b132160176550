package dev.cinch.bench;

import dev.cinch.testing.Forked;
import dev.cinch.testing.Ports;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonArray;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** The Quarkus example, built with Cinch or with Quarkus' own compression in its place. */
final class QuarkusExample {
  static final String LIST = "/rest/list";

  private QuarkusExample() {}

  static Server start(boolean withCinch) throws IOException {
    Path built = Benchmark.WORK.resolve(withCinch ? "quarkus-cinch" : "quarkus-built-in");
    Forked.run(
        List.of(
            "mvn",
            "-q",
            "-f",
            "examples/quarkus",
            "package",
            "-Dmaven.test.skip",
            "-Dquarkus.package.output-directory=" + built,
            "-Dquarkus.http.enable-compression=" + !withCinch,
            "-Dquarkus.cinch.enabled=" + withCinch,
            "-Dquarkus.http.compressors=br,gzip"));
    int port = Ports.free();
    return new Server(
        Contender.java(
            "-Dquarkus.http.port=" + port,
            "-Dquarkus.cinch.security-headers=false",
            "-Dquarkus.cinch.content-security-policy=false",
            "-jar",
            built.resolve("quarkus-run.jar").toString()),
        port,
        port);
  }

  static boolean isTheList(byte[] body) {
    return new JsonArray(Buffer.buffer(body)).size() == 2000;
  }
}
