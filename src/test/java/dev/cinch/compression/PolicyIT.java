package dev.cinch.compression;

import static dev.cinch.testing.Samples.TEXT;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cinch.testing.Logs;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.Future;
import io.vertx.core.http.HttpServerResponse;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PolicyIT {
  @RegisterExtension final Site site = new Site();
  @RegisterExtension final Logs logs = new Logs();

  @Test
  void theInnermostPolicyWinsAndAHandlerCanOptOut() {
    site.use(CompressionHandler.create(CompressionPolicy.builder().adaptiveEffort(false).build()));
    site.router
        .route("/inner")
        .handler(
            CompressionHandler.create(
                CompressionPolicy.builder().codings(Coding.deflate(), Coding.zstd()).build()));
    site.router
        .route("/off")
        .handler(
            ctx -> {
              CompressionHandler.disable(ctx);
              ctx.next();
            });
    site.text("/*", response -> response.end(TEXT));
    assertThat(site.getAs("*", "/").coding()).isEqualTo("zstd");
    assertThat(site.getAs("*", "/inner").coding()).isEqualTo("deflate");
    assertThat(site.getAs("*", "/inner").text()).isEqualTo(TEXT);
    assertThat(site.getAs("*", "/off").coding()).isNull();
  }

  @Test
  void aWrappedRouterServesHandlersThatKeptTheResponse() {
    site.wrappedBy(CompressionHandler::wrap)
        .use(
            ctx -> {
              ctx.put("kept", ctx.response()).next();
            })
        .use(CompressionHandler.create())
        .use(
            ctx ->
                ctx.<HttpServerResponse>get("kept")
                    .putHeader("Content-Type", "text/plain")
                    .end(TEXT));
    assertThat(site.getAs("br", "/").coding()).isEqualTo("br");
  }

  @Test
  void aCodingCanBeAssumed() {
    serve(CompressionPolicy.builder().assumeCoding(" GZip "));
    assertThat(site.get("/").coding()).isEqualTo("gzip");
    assertThat(site.getAs("", "/").coding()).isNull();
  }

  @Test
  void codingsAndSettingsCanDependOnTheResponse() {
    serve(
        CompressionPolicy.builder()
            .codingsFor(
                (request, response) ->
                    response.headers().get("Content-Type").equals("text/html")
                        ? List.of(Coding.gzip().level(0))
                        : List.of(Coding.brotli().quality(9), Coding.gzip())));
    assertThat(site.getAs("br, gzip", "/").coding()).isEqualTo("br");
    Reply stored = site.getAs("br, gzip", "/?type=text/html");
    assertThat(stored.coding()).isEqualTo("gzip");
    assertThat(stored.wire()).asString(ISO_8859_1).contains(TEXT);
    assertThat(site.getAs("br, identity;q=0", "/?type=text/html").coding()).isEqualTo("br");
  }

  @Test
  void filtersExtendTheDefaults() {
    serve(
        CompressionPolicy.builder()
            .mediaTypes(CompressionPolicy.DEFAULT_MEDIA_TYPES.or("application/x-ndjson"::equals))
            .filter(
                CompressionPolicy.DEFAULT_FILTER.and(
                    (request, response) -> request.getParam("plain") == null)));
    assertThat(site.getAs("br", "/?type=Application/X-NDJSON").coding()).isEqualTo("br");
    assertThat(site.getAs("br", "/").coding()).isEqualTo("br");
    assertThat(site.getAs("br", "/?type=image/png").coding()).isNull();
    assertThat(site.getAs("br", "/?plain=1").coding()).isNull();
  }

  @Test
  void aFilterThatThrowsIsLoggedAndTheBodyIsSentPlain() {
    serve(
        CompressionPolicy.builder()
            .filter(
                (request, response) -> {
                  throw new IllegalStateException("broken filter");
                }));
    assertThat(site.getAs("br", "/").wire()).asString().isEqualTo(TEXT);
    assertThat(logs.lines())
        .anyMatch(line -> line.startsWith("SEVERE") && line.endsWith("broken filter"));
  }

  @Test
  void rangesCanBeKeptAndTheThresholdRaised() {
    site.use(
            CompressionHandler.create(
                CompressionPolicy.builder().keepRanges(true).threshold("4 KB").build()))
        .text("/ranges", response -> response.putHeader("Accept-Ranges", "bytes").end(TEXT))
        .text("/under", response -> response.end(TEXT.substring(0, 4095)))
        .text("/at", response -> response.end(TEXT.substring(0, 4096)));
    assertThat(site.getAs("br", "/ranges").header("Accept-Ranges")).isEqualTo("bytes");
    assertThat(site.getAs("br", "/ranges").coding()).isNull();
    assertThat(site.getAs("br", "/under").coding()).isNull();
    assertThat(site.getAs("br", "/at").coding()).isEqualTo("br");
  }

  @Test
  void ownCodingsAreAddedOrReplaceABuiltIn() {
    serve(
        CompressionPolicy.builder()
            .encoders(Map.of("Base64", Base64.getEncoder()::wrap))
            .coding(
                Coding.of(
                    "deflate",
                    0,
                    (out, level) -> new DeflaterOutputStream(out, new Deflater(level)))));
    assertThat(Base64.getDecoder().decode(site.getAs("base64", "/").wire()))
        .asString()
        .isEqualTo(TEXT);
    Reply replaced = site.getAs("deflate", "/");
    assertThat(replaced.text()).isEqualTo(TEXT);
    assertThat(replaced.wire()).asString(ISO_8859_1).contains(TEXT);
    assertThat(site.getAs("base64, gzip", "/").coding()).isEqualTo("gzip");
  }

  @Test
  void aCodingCanBeAnAsynchronousFunctionOfTheStream() {
    String large = Samples.text(5, 900_000);
    site.use(
            CompressionHandler.create(
                CompressionPolicy.builder()
                    .coding(
                        Coding.ofStream(
                            "gzip",
                            plain ->
                                Future.future(
                                    later ->
                                        Site.vertx()
                                            .setTimer(
                                                20,
                                                id ->
                                                    later.complete(
                                                        CompressionStream.readingFrom(
                                                            Site.vertx(), Coding.gzip(), plain))))))
                    .build()))
        .text("/whole", response -> response.end(large))
        .text(
            "/stream",
            response ->
                response.setChunked(true).write(large).onSuccess(written -> response.end(TEXT)));
    assertThat(site.getAs("gzip", "/whole").text()).isEqualTo(large);
    assertThat(site.getAs("gzip", "/stream").text()).isEqualTo(large + TEXT);
  }

  @ParameterizedTest
  @EnumSource(names = {"HTTP_1_1", "HTTP_2"})
  void anEncoderThatThrowsFailsThatResponseOnly(Protocol protocol) {
    Coding.Encoder broken =
        out ->
            new OutputStream() {
              @Override
              public void write(int value) throws IOException {
                throw new IOException("broken encoder");
              }
            };
    site.over(protocol)
        .use(
            CompressionHandler.create(
                CompressionPolicy.builder()
                    .coding(Coding.of("bad", broken))
                    .coding(
                        Coding.ofStream("worse", plain -> Future.failedFuture("broken encoder")))
                    .build()))
        .text("/whole", response -> response.putHeader("Cache-Control", "max-age=60").end(TEXT))
        .text(
            "/stream",
            response ->
                response.setChunked(true).writeHead().onSuccess(sent -> response.end(TEXT)));
    Reply whole = site.getAs("bad", "/whole");
    assertThat(whole.status()).isEqualTo(500);
    assertThat(whole.headers().names())
        .noneMatch(name -> name.matches("(?i)content-encoding|cache-control"));
    assertThatThrownBy(() -> site.getAs("bad", "/stream")).isInstanceOf(CompletionException.class);
    assertThatThrownBy(() -> site.getAs("worse", "/whole")).isInstanceOf(CompletionException.class);
    assertThat(site.getAs("gzip", "/stream").text()).isEqualTo(TEXT);
    assertThat(logs.lines())
        .hasSize(3)
        .allMatch(line -> line.startsWith("SEVERE") && line.endsWith("broken encoder"));
  }

  private void serve(CompressionPolicy.Builder policy) {
    site.use(CompressionHandler.create(policy.build()))
        .use(
            ctx ->
                ctx.response()
                    .putHeader("Content-Type", ctx.request().getParam("type", "text/plain"))
                    .end(TEXT));
  }
}
