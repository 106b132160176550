package dev.cinch.reporting;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Forked;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Site;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.AllowForwardHeaders;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.SocketException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The densest bodies inside the collector's limits, from 64 clients at once, on a small heap. */
@Tag("latest")
class DenseReportsIT {
  private static final int NEARLY_THE_LIMIT = 2 * 1024 * 1024 - 100;

  @Test
  void eachIsAnsweredAndRealReportsStillArrive() {
    List<String> flags = List.of("-Xmx128m", "-XX:+UseG1GC", "-XX:+ExitOnOutOfMemoryError");
    assertThat(Forked.run(Flood.class, "leaves nothing out", flags)).contains("survived");
  }

  static final class Flood {
    private Flood() {}

    public static void main(String[] args) {
      try {
        flood();
        System.out.println("survived");
        System.exit(0);
      } catch (Throwable failure) {
        failure.printStackTrace();
        System.exit(1);
      }
    }

    private static void flood() {
      Vertx vertx = Vertx.vertx();
      ReportDigest digest = ReportDigest.create();
      Handler<Report> bus = ReportSinks.eventBus(vertx, "reports");
      vertx.eventBus().<JsonObject>consumer("reports", message -> Report.fromJson(message.body()));
      Site site = new Site(vertx);
      site.router.allowForward(AllowForwardHeaders.X_FORWARD);
      site.use(
          ReportCollector.create(
              report -> List.of(digest, bus).forEach(sink -> sink.handle(report))));
      List<String> bodies =
          List.of(
              "[" + "{\"a\":{}},".repeat(69_000) + "0]",
              "[" + "{\"a\":{}},".repeat(8_000) + "0]",
              "[" + "[],".repeat(NEARLY_THE_LIMIT / 3) + "0]",
              "\"\u4e00" + "a".repeat(NEARLY_THE_LIMIT) + "\"",
              IntStream.range(0, 50)
                  .mapToObj(i -> "\"" + i + "a".repeat(40_000) + "\":0")
                  .collect(Collectors.joining(",", "{", "}")));
      int port = site.port();
      for (String value : bodies) {
        byte[] body = ("{\"type\":\"dense\",\"body\":{\"a\":" + value + "}}").getBytes(UTF_8);
        List<CompletableFuture<String>> answers =
            IntStream.range(0, 64)
                .mapToObj(
                    client ->
                        CompletableFuture.supplyAsync(
                            () -> post(port, client, body), task -> new Thread(task).start()))
                .toList();
        // The rate of bytes may refuse some as well, and a client that is refused may be cut off.
        assertThat(answers)
            .map(CompletableFuture::join)
            .isSubsetOf("204", "400", "429", "503", "cut");
      }
      byte[] real = Violations.of("img-src", "https://a.example").toString().getBytes(UTF_8);
      Reply reply = site.send(HttpMethod.POST, "/", real);
      assertThat(reply.status()).isEqualTo(204);
      assertThat(digest.groups()).anyMatch(group -> group.subject().equals("img-src"));
    }

    private static String post(int port, int client, byte[] body) {
      String head =
          "POST / HTTP/1.1\r\nHost: a\r\nX-Forwarded-For: 192.0.2.%d\r\nContent-Length: %d\r\n\r\n";
      try (Socket socket = new Socket("127.0.0.1", port)) {
        socket.setSoTimeout(30_000);
        socket.getOutputStream().write(head.formatted(client, body.length).getBytes(UTF_8));
        socket.getOutputStream().write(body);
        return new String(socket.getInputStream().readNBytes(12), UTF_8).substring(9);
      } catch (SocketException reset) {
        return "cut";
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
