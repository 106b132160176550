package dev.cinch.reporting;

import static dev.cinch.testing.Waiting.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.config.Cinch;
import dev.cinch.metrics.MicrometerListener;
import dev.cinch.testing.Logs;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Site;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.AllowForwardHeaders;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@EnumSource(names = {"HTTP_1_1", "HTTP_2"})
class CollectorLimitsIT {
  private static final String REPORT =
      "{\"type\":\"csp-violation\",\"body\":{\"lineNumber\":\"7\",\"originalPolicy\":\"%s\"}}";

  @RegisterExtension final Site site = new Site();
  @RegisterExtension final Logs logs = new Logs();
  private final List<Report> reports = new CopyOnWriteArrayList<>();
  private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
  private final ReportCollector.Builder collector =
      ReportCollector.builder().listener(new MicrometerListener(meters));

  CollectorLimitsIT(Protocol protocol) {
    site.over(protocol).router.allowForward(AllowForwardHeaders.X_FORWARD);
  }

  @Test
  void aBrowsersFullestBatchIsTakenAndSoAreItsSinglePosts() {
    serve();
    assertThat(post("10.0.0.1", batch(100, 16_000)).status()).isEqualTo(204);
    assertThat(IntStream.range(0, 300).map(i -> post("10.0.0.1", batch(1, 10)).status()))
        .containsOnly(204);
    assertThat(reports).hasSize(400);
    assertThat(((CspViolation) reports.get(0)).lineNumber()).isEqualTo(7);
  }

  @Test
  void reportsPastTheLimitAreCountedAndTheRestArrive() {
    collector.maxReports(100).maxSize("64kb");
    serve();
    assertThat(post("10.0.0.1", batch(100, 1).replace("[", "[7,")).status()).isEqualTo(204);
    post("10.0.0.1", batch(1, 70_000));
    assertThat(reports).hasSize(99);
    assertThat(Stream.of("too_many", "malformed", "too_large").map(this::dropped)).containsOnly(1);
  }

  @ParameterizedTest
  @CsvSource({"10.0.0.1, 10.0.0.1", "2001:db8::1, 2001:db8::2"})
  void oneClientCannotUseUpTheOthersShare(String flooder, String sameNetwork) {
    collector.maxRequestsPerSecond(40);
    serve();
    eventually(
        "the flood is refused",
        () -> post(flooder, "junk").status() == 429 && post(sameNetwork, "junk").status() == 429);
    // Two clients in 4,096 share a slot, so there are two others.
    assertThat(
            Stream.of("10.0.0.2", "10.0.0.3")
                .map(
                    other ->
                        IntStream.range(0, 8)
                            .allMatch(i -> post(other, batch(1, 1)).status() == 204)))
        .contains(true);
    assertThat(dropped("rate_limited")).isPositive();
  }

  @Test
  void reportsAreLimitedAndNotOnlyRequests() {
    collector.maxReportsPerSecond(50);
    serve();
    IntStream.range(0, 20).forEach(i -> post("10.0.0.1", batch(100, 1)));
    assertThat(reports.size()).isBetween(25, 1000).isEqualTo(2000 - dropped("rate_limited"));
  }

  @Test
  void bodiesBeingReadAreBoundedInTimeAndInTotal() throws IOException {
    collector.readTimeout(Duration.ofSeconds(1));
    serve();
    List<Socket> stalled = new ArrayList<>();
    try {
      for (int i = 0; i < 6; i++) {
        stalled.add(new Socket("127.0.0.1", site.port()));
        stalled.get(i).setSoTimeout(30_000);
        stalled
            .get(i)
            .getOutputStream()
            .write(
                ("POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 2000000\r\n\r\n"
                        + " ".repeat(1_900_000))
                    .getBytes(UTF_8));
      }
      assertThat(post("10.0.0.2", batch(1, 1)).status()).isEqualTo(204);
      List<String> answers = new ArrayList<>();
      for (Socket socket : stalled) {
        answers.add(new String(socket.getInputStream().readNBytes(12), UTF_8));
      }
      assertThat(answers).containsOnly("HTTP/1.1 408", "HTTP/1.1 503");
    } finally {
      for (Socket socket : stalled) {
        socket.close();
      }
    }
    assertThat(dropped("timed_out") + dropped("busy")).isEqualTo(6);
    assertThat(site.send(HttpMethod.POST, "/", batch(100, 19_000).getBytes(UTF_8)).status())
        .isEqualTo(204);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aHandlerThatWaitsBeforeItIsNamedOnce(boolean blocking) {
    if (blocking) {
      site.router
          .route()
          .blockingHandler(
              ctx -> {
                eventually("the body has passed", ctx.request()::isEnded);
                ctx.next();
              });
    } else {
      site.use(ctx -> ctx.request().end().onSuccess(passed -> ctx.next()));
    }
    serve();
    assertThat(Stream.of(1, 2).map(i -> post("10.0.0.1", batch(1, 1)).status())).containsOnly(400);
    assertThat(logs.lines())
        .singleElement()
        .asString()
        .contains("SEVERE", "blockingHandler", "Mount the collector first");
    assertThat(dropped("body_lost")).isEqualTo(2);
  }

  @Test
  void oneThatPausesTheRequestLosesNothing() {
    site.use(
        ctx -> {
          ctx.request().pause();
          ctx.vertx().setTimer(30, later -> ctx.next());
        });
    serve();
    assertThat(post("10.0.0.1", batch(1, 1)).status()).isEqualTo(204);
    assertThat(reports).hasSize(1);
  }

  @Test
  void theConfiguredCollectorLeavesTheApplicationItsOwnGet() {
    Cinch.mount(Site.vertx(), site.router, new JsonObject().put("collector", true));
    site.router.get("/reports").handler(ctx -> ctx.end("own"));
    assertThat(site.get("/reports").text()).isEqualTo("own");
    assertThat(site.send(HttpMethod.POST, "/reports", "[]".getBytes(UTF_8)).status())
        .isEqualTo(204);
  }

  private void serve() {
    site.use(collector.build(reports::add));
  }

  private int dropped(String reason) {
    return (int) meters.counter("cinch.reports.dropped", "reason", reason).count();
  }

  private Reply post(String client, String body) {
    return site.send(HttpMethod.POST, "/", body.getBytes(UTF_8), "X-Forwarded-For: " + client);
  }

  private static String batch(int count, int policyLength) {
    return "["
        + String.join(",", Collections.nCopies(count, REPORT.formatted("p".repeat(policyLength))))
        + "]";
  }
}
