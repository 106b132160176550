package dev.cinch.compression.differential;

import static dev.cinch.testing.Waiting.pause;

import dev.cinch.compression.CompressionHandler;
import dev.cinch.testing.AnyVertx;
import dev.cinch.testing.Decoders;
import dev.cinch.testing.Http1Client;
import dev.cinch.testing.Protocol;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Site;
import io.vertx.core.Handler;
import io.vertx.core.ThreadingModel;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** One application against one client, on a server of its own. */
final class Run {
  static final int TOO_MUCH_FOR_A_SOCKET = (32 << 20) + 1;
  private static final int STALL_MILLIS = 30;
  private static final long POLL_NANOS = 200_000;
  private static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("wait", 10));

  private final Application application;
  private final Bodies bodies;
  private final Player player;
  private final Site site = new Site();
  private boolean encoded;
  private volatile boolean over;

  Run(Application application, Bodies bodies, boolean withHandler) {
    this.application = application;
    this.bodies = bodies;
    this.player = new Player(application, bodies);
    site.over(application.protocol()).on(threading()).use(player::playEarlier);
    site.router.errorHandler(503, ctx -> {});
    if (withHandler) {
      site.use(CompressionHandler.create());
    }
    site.wrappedBy(
        router ->
            polling(
                withHandler && application.wrapped() ? CompressionHandler.wrap(router) : router));
    if (application.multiplexed()) {
      site.tuned(AnyVertx::multiplexed);
    }
    if (application.threads() == Application.Threads.BLOCKING_HANDLER) {
      site.router.route().blockingHandler(player::play);
    } else {
      site.use(player::play);
    }
  }

  boolean wasEncoded() {
    return encoded;
  }

  /** Plays it, and waits a while for the last callbacks unless the observation is as expected. */
  Observation observe(Predicate<Observation> expected, int patienceMillis) throws IOException {
    try {
      String client = application.protocol() == Protocol.HTTP_2 ? overHttp2() : overHttp1();
      String seen = client + (player.done.isDone() ? "" : "; the application hangs");
      completes(player.disconnected);
      int waited = 0;
      do {
        pause(5);
        waited += 5;
      } while (waited < patienceMillis && !expected.test(player.observe(seen)));
      return player.observe(seen);
    } finally {
      over = true;
      site.close();
    }
  }

  /** Code before the router keeps the real response, and another thread asks if it is closed. */
  private Handler<HttpServerRequest> polling(Handler<HttpServerRequest> router) {
    return request -> {
      HttpServerResponse real = request.response();
      Thread poller =
          new Thread(
              () -> {
                while (!over) {
                  // On HTTP/2 closed() takes this lock first. The pause widens its window.
                  synchronized (real) {
                    LockSupport.parkNanos(POLL_NANOS);
                    real.closed();
                  }
                  LockSupport.parkNanos(POLL_NANOS);
                }
              });
      poller.setDaemon(true);
      poller.start();
      router.handle(request);
    };
  }

  private String overHttp1() throws IOException {
    try (Http1Client client =
        new Http1Client(site.port(), application.protocol(), "/", accepted())) {
      if (leaves() && !waitsBeforeLeaving()) {
        completes(player.leave);
        client.close();
        completes(player.done);
        return "left";
      }
      pause(application.client() == Application.Client.READS ? 0 : STALL_MILLIS);
      Http1Client.Answer answer = client.read(PATIENCE);
      completes(player.done);
      return describe(answer);
    } catch (SocketTimeoutException e) {
      return "hangs";
    }
  }

  private String overHttp2() {
    boolean stalls = application.client() != Application.Client.READS;
    Reply reply = site.start(HttpMethod.GET, "/", null, stalls, accepted());
    try {
      if (leaves() && !waitsBeforeLeaving()) {
        completes(player.leave);
        reply.leave();
        return "left";
      }
      pause(stalls ? STALL_MILLIS : 0);
      reply.resumeOnceHeaded();
      if (!completes(reply.end())) {
        return "hangs";
      }
      if (reply.end().isCompletedExceptionally()) {
        // A reset overtakes the data before it.
        return "broken";
      }
      List<String> fields =
          Stream.concat(
                  reply.headers().entries().stream(),
                  reply.response().trailers().entries().stream())
              .map(each -> each.getKey() + ": " + each.getValue())
              .toList();
      return describe(new Http1Client.Answer(reply.status(), fields, reply.wire(), true));
    } finally {
      completes(player.done);
      reply.disconnect();
    }
  }

  private String accepted() {
    return "Accept-Encoding: " + application.coding();
  }

  private boolean leaves() {
    return application.has(Step.Kind.LET_THE_CLIENT_LEAVE);
  }

  /** An application that waits for its body to be sent needs a client that reads it. */
  private boolean waitsBeforeLeaving() {
    return application.client() == Application.Client.LEAVES_AFTER_THE_END
        && application.has(Step.Kind.AWAIT_LAST, Step.Kind.AWAIT_CLOSE);
  }

  private String describe(Http1Client.Answer answer) {
    String coding = answer.field("content-encoding");
    encoded = coding != null;
    // On HTTP/1.0 a break may look like an end, with the handler or without.
    boolean sure = application.protocol() != Protocol.HTTP_1_0 || !application.breaks();
    byte[] body =
        answer.whole() && sure
            ? Decoders.decode(coding, answer.wire())
            : Decoders.decodeSoFar(coding, answer.wire());
    return String.join(
        ", ",
        answer.whole() ? "whole" : "broken",
        "status " + answer.status(),
        // A length would make curl and haproxy drop an HTTP/2 trailer.
        answer.field("x-trailer") != null ? "length " + answer.field("content-length") : "",
        answer.fields().stream()
            .filter(field -> field.startsWith("x-") || field.startsWith("set-cookie"))
            .sorted()
            .toList()
            .toString(),
        body.length + (bodies.startsWith(body) ? " bytes" : " other bytes"));
  }

  private ThreadingModel threading() {
    return switch (application.threads()) {
      case EVENT_LOOP, BLOCKING_HANDLER -> ThreadingModel.EVENT_LOOP;
      case WORKER_VERTICLE -> ThreadingModel.WORKER;
      case VIRTUAL_THREAD ->
          Runtime.version().feature() >= 21 ? ThreadingModel.VIRTUAL_THREAD : ThreadingModel.WORKER;
    };
  }

  private static boolean completes(CompletableFuture<?> future) {
    return future
        .handle((result, failure) -> true)
        .completeOnTimeout(false, PATIENCE.toSeconds(), TimeUnit.SECONDS)
        .join();
  }
}
