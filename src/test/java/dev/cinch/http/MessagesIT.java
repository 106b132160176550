package dev.cinch.http;

import static dev.cinch.testing.Waiting.await;
import static dev.cinch.testing.Waiting.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cinch.testing.Logs;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Site;
import io.vertx.core.Future;
import io.vertx.core.http.Cookie;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MessagesIT {
  @RegisterExtension final Site site = new Site();
  @RegisterExtension final Logs logs = new Logs();
  private final List<HttpServerRequest> held = new CopyOnWriteArrayList<>();

  @ParameterizedTest
  @CsvSource({"/a,one,true,true", "/a,two,true,false", "/b,one,false,false"})
  void comparesRequestsAndRefusesABodyThatWasRead(
      String path, String body, boolean equal, boolean strictly) {
    site.use(ctx -> held.add(ctx.request().pause()));
    site.start(HttpMethod.PUT, "/a", "one".getBytes(UTF_8), false);
    site.start(HttpMethod.PUT, path, body.getBytes(UTF_8), false);
    eventually("both requests", () -> held.size() == 2);
    HttpServerRequest a = held.get(0);
    HttpServerRequest b = held.get(1);
    assertThat(Messages.equal(a, b)).isEqualTo(equal);
    assertThat(await(Messages.strictlyEqual(a, b))).isEqualTo(strictly);
    assertThatThrownBy(() -> await(Messages.strictlyEqual(a, b)))
        .hasMessageContaining("already been read");
    assertThat(
            List.of(
                Messages.isRequest(a),
                Messages.isResponse(a),
                Messages.isResponse(a.response()),
                Messages.isRequest(null)))
        .containsExactly(true, false, true, false);
    assertThat(Messages.equal(a.response(), b.response())).isTrue();
    assertThat(Messages.equal(a.response().setStatusCode(201), b.response())).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"/one,true,true", "/two,true,false", "/three,false,false"})
  void comparesAClientsMessages(String path, boolean equal, boolean strictly) {
    site.use(ctx -> ctx.end(ctx.request().path()));
    HttpClientResponse a = site.openStalled("/one").response();
    HttpClientResponse b = site.openStalled(path).response();
    assertThat(Messages.equal(a.request(), b.request())).isEqualTo(path.equals("/one"));
    assertThat(Messages.isRequest(a.request()) && Messages.isResponse(a)).isTrue();
    assertThat(Messages.equal(a, b)).isEqualTo(equal);
    assertThat(await(Messages.strictlyEqual(a, b))).isEqualTo(strictly);
    assertThatThrownBy(() -> await(Messages.strictlyEqual(a, b)))
        .hasMessageContaining("already been read");
  }

  @Test
  void aSafeResponseIsABare500OrTheErrorAsText() {
    site.router
        .route("/throws")
        .handler(
            SafeResponse.handler(
                ctx -> {
                  ctx.response()
                      .putHeader("ETag", "\"1\"")
                      .addCookie(Cookie.cookie("login", "yes"));
                  throw new IllegalStateException("secret");
                }));
    site.router
        .route("/debug")
        .handler(SafeResponse.handler(ctx -> Future.failedFuture(new IOException("<b>")), true));
    site.router
        .route("/late")
        .handler(
            SafeResponse.handler(
                ctx ->
                    ctx.response()
                        .setChunked(true)
                        .write("half")
                        .compose(written -> Future.failedFuture("late"))));
    site.use(SafeResponse.handler(ctx -> ctx.end("fine")));
    Reply bare = site.get("/throws");
    assertThat(
            Arrays.asList(
                bare.status(), bare.text(), bare.header("ETag"), bare.header("Set-Cookie")))
        .containsExactly(500, "", null, null);
    Reply debug = site.get("/debug");
    assertThat(List.of(debug.status(), debug.text(), debug.header("Content-Type")))
        .containsExactly(500, "java.io.IOException: <b>\n", "text/plain; charset=utf-8");
    assertThatThrownBy(() -> site.get("/late")).isInstanceOf(CompletionException.class);
    assertThat(site.get("/").text()).isEqualTo("fine");
    assertThat(logs.lines()).hasSize(3);
  }
}
