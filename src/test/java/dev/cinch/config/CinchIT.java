package dev.cinch.config;

import static dev.cinch.testing.Waiting.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cinch.compression.CompressionHandler;
import dev.cinch.compression.MemoryBudget;
import dev.cinch.metrics.CinchListener;
import dev.cinch.metrics.MicrometerListener;
import dev.cinch.testing.AnyVertx;
import dev.cinch.testing.Logs;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CinchIT {
  @RegisterExtension final Site site = new Site();
  @RegisterExtension final Logs logs = new Logs();
  private final SimpleMeterRegistry registry = new SimpleMeterRegistry();

  @Test
  void oneCallMountsEverythingFromTextValues() {
    mount(
        """
        {"compression": {"codings": "GZIP, br", "gzip": {"level": "0"}, "threshold": " 2 KB", "keep-ranges": "TRUE", "etag": "Weaken",
                         "includeMediaTypes": ["a/b"], "excludeMediaTypes": "text/csv"},
         "contentSecurityPolicy": {"preset": "default", "directives": {"imgSrc": ["'self'", "data:"], "styleSrc": "false", "upgradeInsecureRequests": "true"}, "reportToUrl": "/r"},
         "contentSecurityPolicyReportOnly": "img-src 'none'",
         "permissionsPolicy": {"features": {"pictureInPicture": ["self"], "usb": "false"}, "reportTo": "main"},
         "permissionsPolicyReportOnly": false,
         "reportingEndpoints": {"main": "/r"},
         "reportTo": [{"maxAge": "60", "endpoints": [{"url": "/r"}]}],
         "nel": {"reportTo": "default", "maxAge": 60},
         "collector": {"path": "/r", "maxSize": "1kb"}}
        """);
    site.use(
        ctx ->
            ctx.response()
                .putHeader("Content-Type", ctx.request().query())
                .putHeader("ETag", "\"1\"")
                .end(Samples.TEXT));
    Reply reply = site.getAs("*", "/?a/b");
    assertThat(
            Stream.of(
                    "Content-Encoding",
                    "ETag",
                    "Content-Security-Policy",
                    "Content-Security-Policy-Report-Only",
                    "Permissions-Policy",
                    "Permissions-Policy-Report-Only",
                    "Reporting-Endpoints",
                    "NEL")
                .map(reply::header))
        .containsExactly(
            "gzip",
            "W/\"1\"",
            "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self' data:; base-uri 'self'; form-action 'self'; upgrade-insecure-requests; report-uri /r",
            "img-src 'none'",
            "picture-in-picture=(self);report-to=main, usb=();report-to=main",
            null,
            "main=\"/r\"",
            "{\"report_to\":\"default\",\"max_age\":60}");
    assertThat(reply.wire()).asString(ISO_8859_1).contains(Samples.TEXT);
    assertThat(site.getAs("*", "/?text/csv").coding()).isNull();
    assertThat(site.send(HttpMethod.POST, "/r", "{\"type\":\"crash\"}".getBytes(UTF_8)).status())
        .isEqualTo(204);
    assertThat(logs.lines()).anyMatch(line -> line.startsWith("INFO {\"type\":\"crash\""));
    assertThat(site.send(HttpMethod.POST, "/r", new byte[1025]).status()).isEqualTo(413);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {"compresion": true}                                     | compresion: unknown key; did you mean compression?
      {"compression": {"treshold": 1}}                         | compression.treshold: unknown key; did you mean threshold?
      {"compression": {"threshold": "big"}}                    | compression.threshold: "big" (expected a size
      {"compression": {"br": {"quality": 12}}}                 | compression.br.quality: brotli quality: 12 (expected 0 to 11)
      {"compression": {"gzip": {"level": 10}}}                 | compression.gzip.level: 10 (expected -1 to 9)
      {"compression": {"gzip": {"strategy": "rle"}}}           | compression.gzip.strategy: rle (expected one of [default, filtered, huffman-only])
      {"compression": {"codings": ["lzma"]}}                   | compression.codings: coding: lzma
      {"compression": {"keepRanges": "yes"}}                   | compression.keepRanges: yes (expected true or false)
      {"compression": {"deltas": [{"match": "/a*"}]}}          | compression.deltas[0].directory: is missing
      {"compression": {"dictionaries": {"match": "/a*", "file": "gone"}}} | compression.dictionaries[0]: dictionary:
      {"compression": 7}                                       | compression: 7 (expected an object)
      {"contentSecurityPolicy": "stritc"}                      | contentSecurityPolicy: preset: stritc
      {"contentSecurityPolicy": {"directives": {"scirptSrc": "a"}}} | contentSecurityPolicy.directives.scirptSrc: unknown key; did you mean script-src?
      {"contentSecurityPolicy": {"directives": {"imgSrc": "self"}}} | contentSecurityPolicy.directives.imgSrc: self would be read as a host name
      {"permissionsPolicy": {"features": {"camra": "*"}}}      | permissionsPolicy.features.camra: unknown key; did you mean camera?
      {"reportingEndpoints": {"Main": "/r"}}                   | reportingEndpoints.Main: endpoint name
      {"reportTo": [{"maxAge": -1}]}                           | reportTo[0]: maxAge: -1
      {"nel": {"maxAge": 0}}                                   | nel: browsers deliver it through Report-To alone
      {"collector": {"maxDepth": 1.5}}                         | collector.maxDepth: 1.5
      """)
  void aMistakeFailsTheDeploymentNamingItsPath(String config, String message) {
    AbstractVerticle verticle =
        new AbstractVerticle() {
          @Override
          public void start() {
            Cinch.mount(vertx, Router.router(vertx), config());
          }
        };
    assertThatThrownBy(
            () ->
                AnyVertx.deploy(
                    Site.vertx(),
                    verticle,
                    new DeploymentOptions().setConfig(new JsonObject(config))))
        .cause()
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageStartingWith(message);
  }

  @Test
  void metricsCountWhatWasDoneUnderLabelsThatNoClientChose() {
    mount("{\"compression\": true, \"collector\": {\"log\": false}}");
    site.text("/whole", response -> response.end(Samples.TEXT))
        .text("/open", response -> response.setChunked(true).write(Samples.TEXT));
    long sent = IntStream.range(0, 3).map(i -> site.getAs("gzip", "/whole").wire().length).sum();
    site.getAs("made-up", "/whole");
    site.send(
        HttpMethod.POST,
        "/reports",
        "[{\"type\":\"made-up\"},{\"csp-report\":{}}]".getBytes(UTF_8));
    assertThat(
            List.of(
                count("cinch.compression.bytes.in", "gzip"),
                count("cinch.compression.bytes.out", "gzip"),
                count("cinch.compression.cache.hits", "gzip")))
        .containsExactly(15_000L, sent, 1L);
    assertThat(registry.get("cinch.compression.time").timer().totalTime(TimeUnit.NANOSECONDS))
        .isPositive();
    Reply open = site.open("/open", "Accept-Encoding: br");
    eventually(
        "a live encoder",
        () ->
            count("cinch.compression.encoders", "br") == 1
                && open.textSoFar().equals(Samples.TEXT));
    open.leave();
    eventually("its bytes are counted", () -> count("cinch.compression.bytes.in", "br") == 5000);
    assertThat(count("cinch.compression.encoders", "br")).isZero();
    System.gc();
    assertThat(registry.get("cinch.compression.memory.limit").gauge().value())
        .isEqualTo(MemoryBudget.limit());
    eventually(
        "nothing is held",
        () -> registry.get("cinch.compression.memory.used").gauge().value() == 0);
    assertThat(
            registry.getMeters().stream()
                .flatMap(meter -> meter.getId().getTags().stream())
                .map(tag -> tag.getValue())
                .distinct())
        .containsExactlyInAnyOrder(
            "gzip", "br", "not_accepted", "no_body", "other", "csp-violation", "usual", "denser");
  }

  @Test
  void aListenerThatThrowsHarmsNoResponse() {
    site.use(
            CompressionHandler.create(
                Cinch.compressionPolicy(new JsonObject())
                    .listener(
                        new CinchListener() {
                          @Override
                          public void compressed(
                              String coding, long bytesIn, long bytesOut, long nanos) {
                            throw new IllegalStateException("broken listener");
                          }
                        })
                    .build()))
        .text("/", response -> response.end(Samples.TEXT));
    assertThat(site.getAs("br", "/").text()).isEqualTo(Samples.TEXT);
    assertThat(logs.lines()).singleElement().asString().endsWith("broken listener");
  }

  private void mount(String config) {
    Cinch.mount(
        Site.vertx(), site.router, new JsonObject(config), new MicrometerListener(registry));
  }

  private long count(String name, String coding) {
    return registry.find(name).tag("coding", coding).meters().stream()
        .mapToLong(meter -> (long) meter.measure().iterator().next().getValue())
        .sum();
  }
}
