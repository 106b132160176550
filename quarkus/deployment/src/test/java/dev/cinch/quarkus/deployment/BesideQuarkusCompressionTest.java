package dev.cinch.quarkus.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import io.quarkus.test.QuarkusUnitTest;
import io.quarkus.test.common.http.TestHTTPResource;
import java.net.URI;
import java.net.http.HttpClient;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class BesideQuarkusCompressionTest {
  @RegisterExtension
  static final QuarkusUnitTest QUARKUS =
      new QuarkusUnitTest()
          .setArchiveProducer(
              () ->
                  App.archive(
                      """
      quarkus.http.enable-compression=true
      quarkus.http.compress-media-types=text/plain,application/x-listed
      quarkus.http.compressors=gzip
      quarkus.http.root-path=/app
      quarkus.smallrye-graphql.ui.root-path=/app/graph
      quarkus.cinch.collector=true
      quarkus.swagger-ui.path=/app/docs
      quarkus.cinch.content-security-policy.report-to-url=/reports
      quarkus.cinch.paths[1].path=/docs/*
      quarkus.cinch.paths[1].security-headers=false
      quarkus.cinch.paths[2].path=/q/*
      quarkus.cinch.paths[2].content-security-policy=img-src own
      """));

  @TestHTTPResource URI base;

  @ParameterizedTest
  @EnumSource
  void eachBodyIsEncodedOnceAndByCinch(HttpClient.Version version) throws Exception {
    Http http = new Http(base, version);
    for (String path : List.of("/app/route", "/app/rest/text", "/app/static.txt", "/app/route")) {
      Http.Reply reply = http.get(path);
      assertThat(
              List.of(
                  reply.header("Content-Encoding"),
                  reply.text(),
                  reply.header("Vary").toLowerCase(Locale.ROOT)))
          .as(path)
          .containsExactly("gzip", App.TEXT, "accept-encoding");
    }
    assertThat(
            List.of(
                http.get("/app/encoded").header("Content-Encoding"),
                http.get("/app/encoded").text()))
        .containsExactly("own", App.TEXT);
    assertThat(http.get("/app/rest/short").header("Content-Encoding")).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "/rest/uncompressed,",
    "/route/uncompressed,",
    "/rest/octets, gzip",
    "/route/octets, gzip",
    "/rest/listed, gzip"
  })
  void quarkusOwnMarksKeepTheirMeaning(String path, String coding) throws Exception {
    Http.Reply reply = new Http(base).get("/app" + path);
    assertThat(reply.header("Content-Encoding")).isEqualTo(coding);
    assertThat(reply.text()).isEqualTo(App.TEXT);
  }

  @Test
  void onlyTheListedCompressorsAreOffered() throws Exception {
    assertThat(
            new Http(base)
                .get("/app/route", "Accept-Encoding", "gzip;q=0, br, zstd, deflate")
                .header("Content-Encoding"))
        .isNull();
  }

  @Test
  void swaggerUiHasNoPolicyWhereverItIs() throws Exception {
    Http.Reply swagger = new Http(base).get("/app/docs/");
    assertThat(swagger.text()).contains("swagger-ui");
    assertThat(swagger.header("Content-Security-Policy")).isNull();
    assertThat(new Http(base).get("/app/graph/").header("Content-Security-Policy")).isNull();
    assertThat(new Http(base).get("/app/route").header("Content-Security-Policy"))
        .endsWith("report-uri /app/reports");
    assertThat(new Http(base).get("/app/q/dev-ui/").header("Content-Security-Policy"))
        .isEqualTo("img-src own");
  }
}
