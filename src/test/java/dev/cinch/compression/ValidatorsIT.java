package dev.cinch.compression;

import static dev.cinch.testing.Samples.TEXT;
import static dev.cinch.testing.Waiting.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.handler.FileSystemAccess;
import io.vertx.ext.web.handler.StaticHandler;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValidatorsIT {
  private static final String GZIP = "Accept-Encoding: gzip";
  private static final String DATE = "Sun, 06 Nov 1994 08:49:37 GMT";

  @RegisterExtension final Site site = new Site().use(CompressionHandler.create());
  @TempDir Path directory;

  @Test
  void aTagThatNamesTwoByteSequencesIsWeak() {
    Buffer script = Buffer.buffer(Samples.webJar(Samples.JQUERY));
    site.text("/", response -> response.putHeader("ETag", "\"v1\"").end(script));
    Reply first = site.getAs("br", "/");
    eventually("a denser one", () -> site.getAs("br", "/").wire().length < first.wire().length);
    assertThat(first.header("ETag"))
        .startsWith("W/")
        .isEqualTo(site.getAs("br", "/").header("ETag"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"\"v1\"", "W/\"v1\"", "\"a,b\"", "\"pt-br\"", "\"\"", "v1"})
  void theApplicationGetsItsOwnTagBackInEveryCondition(String own) {
    site.router.put().handler(ctx -> ctx.end(ctx.request().getHeader("If-Match")));
    site.use(
        ctx -> {
          ctx.response().putHeader("ETag", own).putHeader("Content-Type", "text/plain");
          if (own.equals(ctx.request().getHeader("If-None-Match"))) {
            ctx.response().setStatusCode(304).end();
          } else {
            ctx.end(TEXT);
          }
        });
    String tag = site.get("/", GZIP).header("ETag");
    assertThat(tag).startsWith("W/").isNotEqualTo(own);
    Reply revalidated = site.get("/", GZIP, "If-None-Match: " + tag);
    assertThat(List.of(revalidated.status(), revalidated.header("ETag"))).containsExactly(304, tag);
    assertThat(site.send(HttpMethod.PUT, "/", new byte[1], "If-Match: \"x\", " + tag).text())
        .isEqualTo("\"x\", " + own);
  }

  @ParameterizedTest
  @CsvSource({"gzip, HTTP_1_1", "identity, HTTP_1_1", "identity, HTTP_2"})
  void aFileThatWasSentEncodedIsNotResumedByItsDate(String accepted, Protocol protocol) {
    Samples.write(directory.resolve("a.txt"), TEXT);
    site.over(protocol).use(StaticHandler.create(FileSystemAccess.ROOT, directory.toString()));
    String date = site.get("/a.txt", GZIP).header("Last-Modified");
    Reply resumed =
        site.get(
            "/a.txt", "Accept-Encoding: " + accepted, "Range: bytes=100-", "If-Range: " + date);
    assertThat(resumed.status()).isEqualTo(200);
    assertThat(resumed.header("Content-Range")).isNull();
    assertThat(resumed.text()).isEqualTo(TEXT);
  }

  @Test
  void aTagThatAProxyWeakenedComesBackWeak() {
    site.use(ctx -> ctx.response().putHeader("ETag", "\"v1\"").setStatusCode(304).end());
    assertThat(site.get("/", GZIP, "If-None-Match: W/\"v1--gzip\"").header("ETag"))
        .isEqualTo("W/\"v1--gzip\"");
  }

  @ParameterizedTest
  @ValueSource(strings = {"If-Match: \"v1--gzip\"", "If-Unmodified-Since: " + DATE})
  void norByAnotherCondition(String condition) {
    Samples.write(directory.resolve("a.txt"), TEXT);
    site.use(StaticHandler.create(FileSystemAccess.ROOT, directory.toString()));
    assertThat(site.get("/a.txt", "Range: bytes=100-", condition).status()).isEqualTo(200);
  }

  @Test
  void anyOtherBodyWithOnlyADateSaysThatItCannotBeResumed() {
    site.text(
        "/",
        response ->
            response
                .putHeader("Last-Modified", DATE)
                .putHeader("Accept-Ranges", "bytes")
                .end(TEXT));
    assertThat(site.get("/", GZIP).header("Accept-Ranges")).isEqualTo("none");
    assertThat(site.get("/").header("Accept-Ranges")).isEqualTo("bytes");
  }
}
