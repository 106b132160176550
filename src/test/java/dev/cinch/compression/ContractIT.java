package dev.cinch.compression;

import static dev.cinch.testing.Samples.TEXT;
import static dev.cinch.testing.Waiting.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.cinch.internal.vertx.VertxBridge;
import dev.cinch.testing.AnyVertx;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.AsyncResult;
import io.vertx.core.Context;
import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.Cookie;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.handler.ResponseContentTypeHandler;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** One suite, run without the handler and with it: what holds for Vert.x must hold for us. */
@ParameterizedClass
@CsvSource({
  "absent,HTTP_1_1",
  "absent,HTTP_2",
  "swapped,HTTP_1_1",
  "swapped,HTTP_2",
  "wrapped,HTTP_1_1",
  "wrapped,HTTP_2",
  "dormant,HTTP_1_1"
})
class ContractIT {
  private static final String OFFLOADED = Samples.text(4, 600_000);

  @RegisterExtension final Site site = new Site();
  private final List<Object> seen = new CopyOnWriteArrayList<>();
  private final Protocol protocol;
  private final String coding;

  ContractIT(String handler, Protocol protocol) {
    this.protocol = protocol;
    this.coding = handler.equals("swapped") || handler.equals("wrapped") ? "gzip" : null;
    site.over(protocol);
    site.router
        .route("/earlier")
        .handler(
            ctx -> {
              ctx.addHeadersEndHandler(
                  none -> ctx.response().headers().add("Content-Type", "text/plain"));
              ctx.addBodyEndHandler(none -> seen.add("body end"));
              ctx.addEndHandler(done -> seen.add("end " + done.succeeded()));
              ctx.next();
            });
    if (handler.equals("wrapped") || handler.equals("dormant")) {
      site.wrappedBy(CompressionHandler::wrap);
    }
    if (coding != null) {
      site.use(CompressionHandler.create());
    }
  }

  @Test
  void stateFollowsTheCalls() {
    site.text(
        "/",
        response -> {
          seen.add(List.of(response.headWritten(), response.ended()));
          response.setChunked(true).write("a");
          seen.add(List.of(response.headWritten(), response.ended()));
          response.end(OFFLOADED);
          seen.add(List.of(response.headWritten(), response.ended()));
        });
    expect("/", "a" + OFFLOADED, List.of(false, false), List.of(true, false), List.of(true, true));
  }

  @Test
  void theHeadCannotChangeOnceWritten() {
    site.text(
        "/",
        response -> {
          response.setChunked(true).write(TEXT);
          attempt(
              () -> response.putHeader("a", "b"),
              () -> response.setStatusCode(201),
              () -> response.setStatusMessage("m"),
              () -> response.setChunked(false),
              () -> response.addCookie(Cookie.cookie("a", "b")),
              () -> response.removeCookie("a"),
              () -> response.writeEarlyHints(MultiMap.caseInsensitiveMultiMap()));
          seen.add(catchThrowable(response::writeHead).getClass());
          response.end();
        });
    expect("/", TEXT, List.of("Response head already sent"), IllegalStateException.class);
  }

  @Test
  void nothingFollowsTheEnd() {
    site.text(
        "/",
        response -> {
          response.end(OFFLOADED);
          attempt(
              () -> response.write("a"),
              response::end,
              () -> response.end("a"),
              () -> response.putTrailer("a", "b"),
              response::writeQueueFull,
              () -> response.setWriteQueueMaxSize(1),
              () -> response.drainHandler(none -> {}),
              () -> response.endHandler(none -> {}),
              () -> response.closeHandler(none -> {}),
              () -> response.exceptionHandler(cause -> {}),
              () -> response.sendFile("pom.xml"));
          attempt(
              () -> response.drainHandler(null),
              () -> response.endHandler(null),
              () -> response.closeHandler(null),
              () -> response.exceptionHandler(null));
        });
    expect("/", OFFLOADED, List.of("Response has already been written"), List.of("allowed"));
  }

  @Test
  void aWriteWithNoFramingThrowsOrChunksAsThisVertxDoes() {
    site.text(
        "/",
        response -> {
          seen.add(catchThrowable(() -> response.write("")) instanceof IllegalStateException);
          response.end(TEXT);
        });
    expect(
        "/",
        TEXT,
        protocol == Protocol.HTTP_1_1 && !VertxBridge.INSTANCE.release().chunksUnframedWrites());
  }

  @Test
  void callbacksRunOnceInOrderOnTheRequestsContext() {
    site.text(
        "/",
        response -> {
          Context context = Vertx.currentContext();
          Consumer<String> note =
              name -> seen.add(name + (Vertx.currentContext() == context ? "" : " elsewhere"));
          response
              .headersEndHandler(
                  none ->
                      note.accept(
                          "head "
                              + response.headWritten()
                              + " "
                              + response.headers().get("Content-Length")))
              .bodyEndHandler(none -> note.accept("body"))
              .endHandler(none -> note.accept("end"))
              .end(OFFLOADED)
              .onSuccess(done -> note.accept("future"));
        });
    expect("/", OFFLOADED, "head false 600000", "body", "end", "future");
  }

  @Test
  void bytesWrittenCountsEachWrite() {
    site.text(
        "/",
        response ->
            response
                .setChunked(true)
                .write(TEXT)
                .compose(written -> response.write("c"))
                .onSuccess(
                    written -> {
                      seen.add(response.bytesWritten());
                      response.end();
                    }));
    expect("/", TEXT + "c", TEXT.length() + 1L);
  }

  @Test
  void writesCompleteInOrder() {
    site.text(
        "/",
        response -> {
          response.setChunked(true).write(OFFLOADED).onSuccess(done -> seen.add(1));
          response.write("a").onSuccess(done -> seen.add(2));
          Site.vertx().setTimer(1, later -> response.end("b").onSuccess(done -> seen.add(3)));
        });
    expect("/", OFFLOADED + "ab", 1, 2, 3);
  }

  @Test
  void callbacksOfEarlierHandlersStillRun() {
    site.use(ctx -> ctx.response().end(TEXT));
    assertThat(expect("/earlier", TEXT, "body end", "end true").header("Content-Type"))
        .isEqualTo("text/plain");
  }

  @Test
  void theContentTypeHandlerSeesTheLength() {
    site.use(ResponseContentTypeHandler.create());
    site.router
        .route()
        .produces("text/plain")
        .handler(ctx -> ctx.response().end(ctx.request().path().equals("/empty") ? "" : TEXT));
    assertThat(site.get("/", "Accept: text/plain", "Accept-Encoding: gzip").coding())
        .isEqualTo(coding);
    assertThat(
            site.get("/empty", "Accept: text/plain", "Accept-Encoding: gzip")
                .header("Content-Type"))
        .isNull();
  }

  @Test
  void aRerouteDropsHeadersAndTheirCallbacks() {
    site.router
        .route("/old")
        .handler(
            ctx -> {
              ctx.addHeadersEndHandler(none -> seen.add("old"));
              ctx.response().putHeader("Cache-Control", "no-transform");
              ctx.reroute("/new");
            });
    site.router
        .route("/new")
        .handler(
            ctx -> {
              ctx.addHeadersEndHandler(none -> seen.add("new"));
              ctx.response().putHeader("Content-Type", "text/plain").end(TEXT);
            });
    expect("/old", TEXT, "new");
  }

  @Test
  void aMissingFileLeavesTheResponseUsable() {
    site.text(
        "/",
        response ->
            response
                .sendFile("no/such/file.txt")
                .onFailure(
                    cause -> {
                      seen.add(response.headWritten() || response.ended());
                      response.end(TEXT);
                    }));
    expect("/", TEXT, false);
  }

  @Test
  void aClientThatLeavesIsReportedAndLaterWritesFail() {
    site.text(
        "/",
        response ->
            response
                .setChunked(true)
                .bodyEndHandler(none -> seen.add("body end"))
                .closeHandler(
                    none -> {
                      seen.add("close");
                      response
                          .write("more")
                          .onFailure(
                              cause -> {
                                seen.add("write failed");
                                response.end();
                              });
                    })
                .write(TEXT));
    site.open("/", "Accept-Encoding: gzip").leave();
    eventually("three events", () -> seen.size() == 3);
    assertThat(seen).containsExactly("close", "write failed", "body end");
  }

  @Test
  void theRequestAndFluentCallsAreUnchanged() {
    site.router
        .route("/items/:id")
        .handler(
            ctx -> {
              HttpServerRequest request = ctx.request();
              HttpServerResponse response = ctx.response();
              seen.add(
                  List.of(
                      request.getParam("id"),
                      request.params().get("q"),
                      request.remoteAddress().host(),
                      request.localAddress().port(),
                      request.isSSL()));
              seen.add(
                  response.setStatusCode(201).drainHandler(null).addCookie(Cookie.cookie("a", "b"))
                          == response
                      && response.equals(request.response()));
              response.putHeader("Content-Type", "text/plain").end(TEXT);
            });
    assertThat(
            expect("/items/7?q=x", TEXT, List.of("7", "x", "127.0.0.1", site.port(), false), true)
                .header("Set-Cookie"))
        .isEqualTo("a=b");
  }

  @Test
  void aResetKeepsItsCode() {
    assumeTrue(protocol == Protocol.HTTP_2, "HTTP/1.1 has no codes");
    site.text(
        "/",
        response ->
            response
                .write(TEXT)
                .onSuccess(
                    written -> AnyVertx.call(HttpServerResponse.class, response, "reset", 8L)));
    assertThatThrownBy(() -> site.getAs("gzip", "/")).cause().hasMessageEndingWith("8");
  }

  @Test
  void callbackFormsOfVertx4() {
    assumeTrue(AnyVertx.IS_4, "Vert.x 5 has no callback forms");
    // Quarkus passes null callbacks, which Vert.x itself takes in some forms only.
    Handler<AsyncResult<Void>> ignored = done -> {};
    Handler<AsyncResult<Void>> callback = done -> seen.add(done.succeeded());
    site.text(
        "/",
        response -> {
          AnyVertx.call(
              HttpServerResponse.class,
              response.setChunked(true),
              "write",
              "a",
              coding == null ? ignored : null);
          AnyVertx.call(HttpServerResponse.class, response, "write", Buffer.buffer(TEXT), callback);
          AnyVertx.call(HttpServerResponse.class, response, "end", "b", callback);
        });
    expect("/", "a" + TEXT + "b", true, true);
  }

  private void attempt(Runnable... calls) {
    seen.add(
        Stream.of(calls)
            .map(call -> catchThrowable(call::run))
            .map(
                thrown ->
                    thrown == null
                        ? "allowed"
                        : thrown instanceof IllegalStateException
                            ? thrown.getMessage()
                            : thrown.toString())
            .distinct()
            .toList());
  }

  private Reply expect(String path, String body, Object... events) {
    Reply reply = site.getAs("gzip", path);
    assertThat(reply.coding()).isEqualTo(coding);
    assertThat(Arrays.mismatch(reply.bytes(), body.getBytes(UTF_8))).isEqualTo(-1);
    eventually("all events", () -> seen.size() >= events.length);
    assertThat(seen).containsExactly(events);
    return reply;
  }
}
