package dev.cinch.compression;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.testing.Protocol;
import dev.cinch.testing.Site;
import dev.cinch.testing.Waiting;
import io.vertx.core.http.HttpServerResponse;
import java.lang.management.ManagementFactory;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** On HTTP/2 Vert.x's {@code closed()} locks the response, and then the connection. */
class LockOrderIT {
  @RegisterExtension
  final Site site = new Site().over(Protocol.HTTP_2).use(CompressionHandler.create());

  /** A writer holds the connection's lock, as Quarkus does, while another thread asks. */
  @Test
  void aWriterAndAThreadThatAsksWhetherTheResponseIsClosedDoNotDeadlock() {
    site.router
        .route()
        .blockingHandler(
            ctx -> {
              HttpServerResponse response = ctx.response().putHeader("Content-Type", "text/plain");
              response.write("first ");
              Thread asker = new Thread(new FutureTask<>(response::closed));
              synchronized (ctx.request().connection()) {
                asker.start();
                Waiting.eventually("it waits", () -> asker.getState() == Thread.State.BLOCKED);
                response.write("second");
              }
              response.end();
            });
    assertThat(site.getAs("gzip", "/").text()).isEqualTo("first second");
    assertThat(ManagementFactory.getThreadMXBean().findDeadlockedThreads()).isNull();
  }
}
