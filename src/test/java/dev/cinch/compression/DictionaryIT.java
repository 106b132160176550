package dev.cinch.compression;

import static dev.cinch.http.HeaderNames.Negotiation.VARY;
import static dev.cinch.testing.Waiting.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.cinch.compression.internal.codec.Prepared;
import dev.cinch.testing.Decoders;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DictionaryIT {
  private static final byte[] OLD = Samples.webJar(Samples.OLD_JQUERY);
  private static final byte[] NEW = Samples.webJar(Samples.JQUERY);
  private static final String ALL = "Accept-Encoding: gzip, deflate, br, zstd, dcb, dcz";
  private static final String HOLDS_OLD = "Available-Dictionary: " + Decoders.available(OLD);
  private static final String VARY = "Accept-Encoding, Available-Dictionary";
  private static final String HELD_VARY = VARY + ", Sec-Fetch-Site, Sec-Fetch-Mode, Origin";

  @RegisterExtension final Site site = new Site();
  @TempDir Path releases;

  @BeforeEach
  void release() throws IOException {
    Files.write(Files.createDirectory(releases.resolve("earlier")).resolve("any-name"), OLD);
    Files.write(releases.resolve("app-2.js"), NEW);
    for (String loop : List.of("a", "current", "z")) {
      Files.createSymbolicLink(releases.resolve(loop), Path.of("."));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "dcb,app-2.js,0",
    "dcz,app-2.js,0",
    "dcb,app-stream.js,0",
    "dcz,app-stream.js,0",
    "dcb,app-2.js,64",
    "dcz,app-stream.js,64"
  })
  void aKnownReleaseGetsADelta(String coding, String file, int padding) {
    serve(policy().padding(padding));
    for (int i = 0; i < 3; i++) {
      Reply reply = site.get("/" + file, "Accept-Encoding: br, zstd, " + coding, HOLDS_OLD);
      assertThat(Stream.of("Content-Encoding", "Vary", "Use-As-Dictionary").map(reply::header))
          .containsExactly(coding, HELD_VARY, "match=\"/app-*.js\"");
      assertThat(Decoders.decode(coding, reply.wire(), OLD)).isEqualTo(NEW);
      assertThat(reply.wire()).hasSizeLessThan(NEW.length / 100);
    }
    assertThat(site.getAs("zstd", "/" + file).bytes()).isEqualTo(NEW);
  }

  @Test
  void aDeltaWinsOverACachedCodingAndIsCachedItself() {
    serve(policy());
    IntStream.range(0, 3).forEach(i -> site.get("/app-2.js", ALL));
    IntStream.range(0, 2)
        .forEach(i -> assertThat(site.get("/app-2.js", ALL, HOLDS_OLD).coding()).isEqualTo("dcz"));
    Prepared.evictAll();
    assertThat(Decoders.decode("dcz", site.get("/app-2.js", ALL, HOLDS_OLD).wire(), OLD))
        .isEqualTo(NEW);
    assertThat(Prepared.live()).as("no encoder needed the dictionary").isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Accept: */*",
        "Available-Dictionary: :AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=:",
        "Available-Dictionary: :AAAA:",
        "Available-Dictionary: :!",
        "Available-Dictionary: "
      })
  void anUnknownMalformedOrMissingDictionaryFallsBack(String header) {
    Reply reply = serve(policy()).get("/app-2.js", ALL, header);
    assertThat(List.of(reply.coding(), reply.header("Vary"))).containsExactly("zstd", VARY);
    assertThat(reply.bytes()).isEqualTo(NEW);
  }

  @Test
  void onlyANamedCodingOnAMatchingPathUsesADictionary() {
    serve(policy());
    assertThat(site.get("/app-2.js", "Accept-Encoding: *", HOLDS_OLD).coding()).isEqualTo("zstd");
    assertThat(site.get("/app-2.js", "Accept-Encoding: dcb;q=0.5, gzip", HOLDS_OLD).coding())
        .isEqualTo("gzip");
    assertThat(site.get("/app-2.js", "Accept-Encoding: dcb, identity;q=0", HOLDS_OLD).coding())
        .isEqualTo("dcb");
    Reply other = site.get("/other-stream.js", ALL, HOLDS_OLD);
    assertThat(Stream.of("Content-Encoding", "Vary", "Use-As-Dictionary").map(other::header))
        .containsExactly("zstd", "Accept-Encoding", null);
  }

  @Test
  void aFileThatChangedAfterItWasIndexedIsNotUsed() throws IOException {
    serve(policy()).get("/app-2.js", ALL, "Available-Dictionary: " + Decoders.available(NEW));
    Files.write(releases.resolve("earlier/any-name"), Samples.noise(1, OLD.length));
    assertThat(site.get("/app-2.js", ALL, HOLDS_OLD).coding()).isEqualTo("zstd");
  }

  @ParameterizedTest
  @CsvSource({
    "same-origin,cors,,dcz",
    "cross-site,navigate,,dcz",
    "cross-site,no-cors,*,zstd",
    "same-site,cors,,zstd",
    "cross-site,cors,*,dcz",
    "cross-site,cors,https://a.example,dcz",
    "cross-site,cors,https://b.example,zstd"
  })
  void aPageThatCannotReadTheResponseGetsNoDelta(
      String fetchSite, String mode, String allowed, String coding) {
    site.use(
        ctx -> {
          ctx.response()
              .headers()
              .add("Access-Control-Allow-Origin", Stream.ofNullable(allowed).toList());
          ctx.next();
        });
    Reply reply =
        serve(policy())
            .get(
                "/app-2.js",
                ALL,
                HOLDS_OLD,
                "Origin: https://a.example",
                "Sec-Fetch-Site: " + fetchSite,
                "Sec-Fetch-Mode: " + mode);
    assertThat(reply.coding()).isEqualTo(coding);
    assertThat(reply.header("Vary")).isEqualTo(HELD_VARY);
  }

  @Test
  void tagsHeadAndNotModifiedWorkAsWithOtherCodings() {
    String tag = serve(policy()).get("/app-2.js", ALL, HOLDS_OLD).header("ETag");
    assertThat(tag).matches("W/\"2--dcz-\\p{XDigit}{12}-w\"");
    Reply head = site.send(HttpMethod.HEAD, "/app-2.js", null, ALL, HOLDS_OLD);
    assertThat(Stream.of("Content-Encoding", "ETag", "Vary").map(head::header))
        .containsExactly("dcz", tag, HELD_VARY);
    Reply same = site.get("/app-2.js", ALL, HOLDS_OLD, "If-None-Match: " + tag);
    assertThat(List.of(same.status(), same.header("ETag"), same.header("Vary")))
        .containsExactly(304, tag, HELD_VARY);
    assertThat(site.get("/app-2.js", ALL, "If-None-Match: " + tag).status())
        .as("a client without that dictionary")
        .isEqualTo(200);
  }

  @ParameterizedTest
  @ValueSource(strings = {"dcb", "dcz"})
  void aTrainedDictionaryIsServedAdvertisedAndUsed(String coding) throws IOException {
    List<byte[]> fixtures = Samples.fixtures();
    byte[] dictionary = SharedDictionary.train(fixtures.subList(1, fixtures.size()));
    site.use(
            CompressionHandler.create(
                CompressionPolicy.builder()
                    .dictionary("/api/*", Files.write(releases.resolve("d"), dictionary))
                    .build()))
        .use(
            ctx ->
                ctx.response()
                    .putHeader(
                        "Content-Type",
                        ctx.request().path().equals("/") ? "text/html" : "application/json")
                    .end(Buffer.buffer(fixtures.get(0))));
    String link = site.get("/").header("Link");
    assertThat(link)
        .matches("</dictionaries/\\w+\\.dict>; rel=\"compression-dictionary\"")
        .isEqualTo(site.get("/api/a").header("Link"));
    Reply served = site.getAs("br", link.split("[<>]")[1]);
    assertThat(served.bytes()).isEqualTo(dictionary);
    assertThat(served.header("Use-As-Dictionary")).isEqualTo("match=\"/api/*\"");
    Reply reply =
        site.get(
            "/api/a",
            "Accept-Encoding: " + coding,
            "Available-Dictionary: " + Decoders.available(dictionary));
    assertThat(Decoders.decode(coding, reply.wire(), dictionary)).isEqualTo(fixtures.get(0));
    assertThat(reply.wire()).hasSizeLessThan(site.getAs("zstd", "/api/a").wire().length);
    assertThat(reply.header("Link")).isNull();
  }

  @Test
  void preparedDictionariesAreReusedAndFreedAfterTheirLastUser() {
    serve(policy().cacheSize(0));
    Prepared.evictAll();
    eventually("none from other tests", () -> Prepared.live() == 0);
    Stream.of("dcb", "dcz", "dcb", "dcz")
        .forEach(coding -> site.get("/app-stream.js", "Accept-Encoding: " + coding, HOLDS_OLD));
    assertThat(Prepared.live()).isEqualTo(2);
    Reply open = site.open("/app-open.js", "Accept-Encoding: dcz", HOLDS_OLD);
    eventually("the stream starts", () -> open.wire().length > 0);
    Prepared.evictAll();
    assertThat(Prepared.live()).isEqualTo(1);
    open.leave();
    eventually("all are freed", () -> Prepared.live() == 0);
  }

  @Test
  void mistakesFailAtStartUpByName() {
    for (String match :
        List.of(
            "app-*.js",
            "/app-(\\d+).js",
            "/:name",
            "/ä*",
            "https://a.example/*",
            "/a?b",
            "/a/../*")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> CompressionPolicy.builder().deltas(match, releases))
          .withMessageContaining(match);
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> CompressionPolicy.builder().deltas("/*", releases.resolve("gone")))
        .withMessageContaining("gone");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> CompressionPolicy.builder().dictionary("/*", releases.resolve("gone")))
        .withMessageContaining("gone");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> policy().codings(Coding.gzip()).build())
        .withMessageContaining("need zstd or br");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SharedDictionary.train(List.of(new byte[10])))
        .withMessageContaining("too few");
  }

  private CompressionPolicy.Builder policy() {
    return CompressionPolicy.builder().adaptiveEffort(false).deltas("/app-*.js", releases);
  }

  private Site serve(CompressionPolicy.Builder policy) {
    return site.use(CompressionHandler.create(policy.build()))
        .use(
            ctx -> {
              HttpServerResponse response =
                  ctx.response()
                      .putHeader("ETag", "\"2\"")
                      .putHeader("Content-Type", "text/javascript");
              if (ctx.isFresh()) {
                response.setStatusCode(304).end();
              } else if (ctx.request().path().equals("/app-2.js")) {
                response.sendFile(releases.resolve("app-2.js").toString());
              } else {
                response
                    .setChunked(true)
                    .write(Buffer.buffer(NEW))
                    .onSuccess(
                        written -> {
                          if (ctx.request().path().endsWith("stream.js")) {
                            response.end();
                          }
                        });
              }
            });
  }
}
