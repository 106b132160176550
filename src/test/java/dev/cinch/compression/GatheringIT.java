package dev.cinch.compression;

import static dev.cinch.testing.Waiting.await;
import static dev.cinch.testing.Waiting.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.CacheHits;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.file.OpenOptions;
import io.vertx.core.http.HttpServerResponse;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A stream that ends before its first flush is due is a whole body. */
class GatheringIT {
  private static final String BODY = Samples.text(1, 200_000);
  private static final int PIECE = 8000;

  private final CacheHits cacheHits = new CacheHits();

  @RegisterExtension
  final Site site =
      new Site()
          .use(CompressionHandler.create(CompressionPolicy.builder().listener(cacheHits).build()));

  @ParameterizedTest
  @EnumSource(names = {"HTTP_1_1", "HTTP_2"})
  void writesThatEachWaitForTheLastGetALengthAndTheCache(Protocol protocol) {
    site.over(protocol).text("/", response -> writeFrom(response.setChunked(true), 0));
    expectWholeBodies();
  }

  @Test
  void soDoAWorkersWrites() {
    site.router
        .route("/")
        .blockingHandler(
            ctx -> {
              HttpServerResponse response =
                  ctx.response().putHeader("Content-Type", "text/plain").setChunked(true);
              for (int at = 0; at < BODY.length(); at += PIECE) {
                await(response.write(BODY.substring(at, at + PIECE)));
              }
              response.end();
            });
    expectWholeBodies();
  }

  @Test
  void soDoesAPipeThatWaitsForTheDrain(@TempDir Path directory) {
    String file = Samples.write(directory.resolve("body"), BODY).toString();
    site.text(
        "/",
        response ->
            Site.vertx()
                .fileSystem()
                .openBlocking(file, new OpenOptions())
                .pipeTo(response.setChunked(true).setWriteQueueMaxSize(1000)));
    expectWholeBodies();
  }

  @Test
  void aSmallBodyOverSeveralTurnsIsJudgedByItsSize() {
    site.text(
        "/",
        response -> response.setChunked(true).write("a").onSuccess(written -> response.end("b")));
    eventually("it goes plain", () -> site.getAs("gzip", "/").coding() == null);
    assertThat(site.getAs("gzip", "/").text()).isEqualTo("ab");
  }

  @Test
  void anEventIsNotHeldForTheEnd() {
    site.text(
        "/",
        response ->
            response
                .putHeader("Content-Type", "text/event-stream")
                .setChunked(true)
                .write("data: " + Samples.TEXT + "\n\n")
                .onSuccess(written -> response.end()));
    Reply reply = site.get("/", "Accept-Encoding: gzip", Site.FROM_A_BROWSER);
    assertThat(reply.coding()).isEqualTo("gzip");
    assertThat(reply.header("Content-Length")).isNull();
  }

  @Test
  void aStreamPastTheLimitIsNotHeldWhole() {
    String large = Samples.text(2, 1_100_000);
    site.text(
        "/",
        response ->
            response.setChunked(true).write(large).onSuccess(written -> response.end(large)));
    Reply reply = site.getAs("gzip", "/");
    assertThat(reply.header("Content-Length")).isNull();
    assertThat(reply.text()).isEqualTo(large + large);
  }

  /** A writer that the machine holds up for a moment gets a stream, so it may take a few tries. */
  private void expectWholeBodies() {
    eventually(
        "the cache serves it",
        () -> {
          Reply reply = site.getAs("gzip", "/");
          assertThat(reply.text()).isEqualTo(BODY);
          return cacheHits.count() > 0
              && String.valueOf(reply.wire().length).equals(reply.header("Content-Length"));
        });
  }

  private static void writeFrom(HttpServerResponse response, int at) {
    if (at == BODY.length()) {
      response.end();
    } else {
      response
          .write(BODY.substring(at, at + PIECE))
          .onSuccess(written -> writeFrom(response, at + PIECE));
    }
  }
}
