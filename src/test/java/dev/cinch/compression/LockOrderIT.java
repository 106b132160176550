package dev.cinch.compression;

import static dev.cinch.testing.Waiting.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.internal.vertx.Channels;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import dev.cinch.testing.Waiting;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerResponse;
import java.lang.management.ManagementFactory;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The locks that Cinch takes cannot deadlock with those of Vert.x or of the application. */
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

  /**
   * Quarkus REST asks whether the response is closed while it holds the connection's lock. It would
   * deadlock with a look of ours, which Vert.x would let take the response's lock first.
   */
  @Test
  void neitherAWriteNorTheGuardWaitsForTheLockOfTheRealResponse() {
    CompletableFuture<HttpServerResponse> real = keepRealResponse();
    CompletableFuture<HttpServerResponse> opened = new CompletableFuture<>();
    site.text("/", response -> response.writeHead().onSuccess(sent -> opened.complete(response)));
    Reply reply = site.open("/", "Accept-Encoding: gzip");
    HttpServerResponse response = await(opened);
    synchronized (await(real)) {
      await(CompletableFuture.runAsync(() -> response.end("event")));
      assertThat(reply.finished().text()).isEqualTo("event");
    }
  }

  /** The application may take a lock of its own in the listener, and hold it as it writes. */
  @Test
  void theListenerOfAWriteThatGoesPlainRunsUnderNoLock() {
    long limit = MemoryBudget.limit();
    CompletableFuture<Boolean> locked = new CompletableFuture<>();
    site.over(Protocol.HTTP_1_1)
        .use(
            ctx ->
                ctx.response()
                    .putHeader("Content-Type", "text/plain")
                    .setChunked(true)
                    .write("")
                    .onComplete(
                        sent -> {
                          locked.complete(Thread.holdsLock(ctx.request().connection()));
                          ctx.end();
                        }));
    MemoryBudget.set(10_000);
    try {
      assertThat(site.getAs("gzip", "/").coding()).isNull();
    } finally {
      MemoryBudget.set(limit);
    }
    assertThat(await(locked)).isFalse();
  }

  @Test
  void aBodyThatAWorkerEndedIsFlushedUnderNoLock() {
    CompletableFuture<Boolean> locked = new CompletableFuture<>();
    site.router
        .route()
        .blockingHandler(
            ctx -> {
              HttpConnection connection = ctx.request().connection();
              // A flush runs the listeners of whichever streams have writes waiting.
              Channels.vertxHandler(connection)
                  .pipeline()
                  .addFirst(
                      new ChannelOutboundHandlerAdapter() {
                        @Override
                        public void flush(ChannelHandlerContext netty) {
                          if (Thread.holdsLock(connection)) {
                            locked.complete(true);
                          }
                          netty.flush();
                        }
                      });
              ctx.response()
                  .putHeader("Content-Type", "text/plain")
                  .end(Samples.text(1, 1_000_000));
            });

    assertThat(site.getAs("gzip", "/").coding()).isEqualTo("gzip");
    assertThat(locked).isNotDone();
  }

  /** Code before the router sees Vert.x's own response. */
  private CompletableFuture<HttpServerResponse> keepRealResponse() {
    CompletableFuture<HttpServerResponse> real = new CompletableFuture<>();
    site.wrappedBy(
        router ->
            request -> {
              real.complete(request.response());
              router.handle(request);
            });
    return real;
  }
}
