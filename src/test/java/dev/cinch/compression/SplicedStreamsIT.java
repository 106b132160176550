package dev.cinch.compression;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Chromium;
import dev.cinch.testing.Firefox;
import dev.cinch.testing.Forked;
import dev.cinch.testing.Programs;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Site;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Other people's decoders read streams that are spliced from libdeflate's pieces and zlib's. */
@Tag("latest")
class SplicedStreamsIT {
  private static final List<String> CODINGS = List.of("gzip", "deflate");
  private static final byte[] BODY = Splices.mixture(new SplittableRandom(1), 4_000_000);

  @RegisterExtension final Site site = new Site();
  @TempDir Path directory;

  @BeforeEach
  void serve() {
    for (Coding coding : List.of(Coding.gzip(), Coding.deflate())) {
      site.router
          .get("/" + coding)
          .handler(CompressionHandler.create(CompressionPolicy.builder().codings(coding).build()))
          .handler(SplicedStreamsIT::stream);
    }
    site.router
        .get("/")
        .handler(
            ctx ->
                ctx.response()
                    .putHeader("Content-Type", "text/html")
                    .end("<iframe src=/gzip></iframe><iframe src=/deflate></iframe>"));
    site.text("/empty", response -> response.end("A page to fetch from."));
  }

  @Test
  void zlibReadsThem() {
    for (String coding : CODINGS) {
      Reply reply = site.getAs(coding, "/" + coding);
      assertThat(reply.coding()).isEqualTo(coding);
      assertThat(reply.bytes()).isEqualTo(BODY);
    }
  }

  @Test
  void curlReadsThem() {
    for (String coding : CODINGS) {
      Path saved = directory.resolve(coding);
      Forked.run(
          List.of(
              Programs.require("curl").getPath(),
              "-sf",
              "--noproxy",
              "*",
              "--compressed",
              "-o",
              saved.toString(),
              "http://127.0.0.1:" + site.port() + "/" + coding));
      assertThat(saved).hasBinaryContent(BODY);
    }
  }

  @Test
  void firefoxReadsThem() throws IOException {
    try (Firefox firefox = new Firefox(directory, "http://127.0.0.1:" + site.port() + "/")) {
      for (String coding : CODINGS) {
        assertThat(firefox.saved(coding + ".csv")).isEqualTo(BODY);
      }
    }
  }

  @Nested
  class InChromium {
    @RegisterExtension final Chromium chromium = new Chromium();

    @Test
    void theyAreRead() throws NoSuchAlgorithmException {
      chromium.open(site.url("/empty"));
      for (String coding : CODINGS) {
        assertThat(
                chromium.eval(
                    "new Uint8Array(await crypto.subtle.digest('SHA-256', await (await fetch('/"
                        + coding
                        + "')).arrayBuffer())).toHex()"))
            .isEqualTo(HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(BODY)));
      }
    }
  }

  /** Small flushes come before, between and after the large writes. */
  private static void stream(RoutingContext ctx) {
    HttpServerResponse response =
        ctx.response()
            .setChunked(true)
            .putHeader("Content-Type", "text/csv")
            .putHeader(
                "Content-Disposition",
                "attachment; filename=" + ctx.request().path().substring(1) + ".csv");
    int at = 0;
    for (int end : List.of(100, 1_300_000, 1_301_000, 1_500_000, 3_990_000)) {
      response.write(Buffer.buffer(Arrays.copyOfRange(BODY, at, end)));
      CompressionHandler.flush(ctx);
      at = end;
    }
    response.end(Buffer.buffer(Arrays.copyOfRange(BODY, at, BODY.length)));
  }
}
