package dev.cinch.compression.differential;

import static dev.cinch.testing.Waiting.await;

import dev.cinch.compression.CompressionHandler;
import dev.cinch.testing.AnyVertx;
import dev.cinch.testing.Protocol;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.Cookie;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;

/** Plays an application's steps against a real response, and notes what it can see. */
final class Player {
  private static final int CLOSE_POLLS = 60;

  final CompletableFuture<Void> done = new CompletableFuture<>();
  final CompletableFuture<Void> leave = new CompletableFuture<>();
  final CompletableFuture<Void> disconnected = new CompletableFuture<>();

  private final Application application;
  private final Bodies bodies;
  private final List<String> calls = new CopyOnWriteArrayList<>();
  private final List<String> callbacks = new CopyOnWriteArrayList<>();
  private final List<Supplier<String>> futures = new CopyOnWriteArrayList<>();

  private final Monitors monitors = new Monitors();

  private volatile Thread caller;
  private RoutingContext ctx;
  private Future<?> last = Future.succeededFuture();
  private boolean sawTheClose;
  private int written;

  Player(Application application, Bodies bodies) {
    this.application = application;
    this.bodies = bodies;
  }

  void playEarlier(RoutingContext context) {
    ctx = context;
    ctx.request().connection().closeHandler(disconnected::complete);
    ctx.response().putHeader("Content-Type", "text/plain");
    application.earlier().forEach(this::call);
    ctx.next();
  }

  void play(RoutingContext context) {
    ctx = context;
    if (application.threads() == Application.Threads.BLOCKING_HANDLER) {
      application.steps().forEach(step -> await(perform(step)));
      done.complete(null);
    } else {
      playFrom(0);
    }
  }

  Observation observe(String client) {
    return new Observation(
        List.copyOf(calls),
        callbacks.stream().filter(name -> !name.isEmpty()).sorted().toList(),
        futures.stream().map(Supplier::get).toList(),
        monitors.seen(),
        client);
  }

  private void playFrom(int first) {
    for (int at = first; at < application.steps().size(); at++) {
      Future<?> wait = perform(application.steps().get(at));
      if (!wait.isComplete()) {
        int next = at + 1;
        wait.onComplete(over -> playFrom(next));
        return;
      }
    }
    done.complete(null);
  }

  /** Returns what to wait for before the next step. */
  private Future<?> perform(Step step) {
    switch (step.kind()) {
      case SLEEP -> {
        return sleep(step.size());
      }
      case AWAIT_LAST -> {
        return last.transform(settled -> sleep(1));
      }
      case AWAIT_CLOSE -> {
        // Not in this turn: Vert.x calls an HTTP/2 handler under the lock that the poller waits
        // for.
        int polls = application.has(Step.Kind.FAIL) ? CLOSE_POLLS : 100 * CLOSE_POLLS;
        return sleep(1).compose(later -> awaitClose(polls));
      }
      case LET_THE_CLIENT_LEAVE -> leave.complete(null);
      default -> call(step);
    }
    return Future.succeededFuture();
  }

  private Future<Void> sleep(long millis) {
    Promise<Void> over = Promise.promise();
    ctx.vertx().setTimer(millis, id -> over.complete());
    return over.future();
  }

  private Future<Void> awaitClose(int polls) {
    boolean http2 = application.protocol() == Protocol.HTTP_2;
    sawTheClose = http2 ? ctx.response().closed() : disconnected.isDone();
    return sawTheClose || polls == 0 ? sleep(5) : sleep(5).compose(later -> awaitClose(polls - 1));
  }

  private void call(Step step) {
    HttpServerResponse response = ctx.response();
    boolean breaking =
        EnumSet.of(Step.Kind.RESET, Step.Kind.CLOSE_CONNECTION, Step.Kind.FAIL)
            .contains(step.kind());
    // When a break's callbacks run is up to the socket.
    caller = breaking || isRacing(step) ? null : Thread.currentThread();
    String result;
    monitors.enterCall();
    try {
      Object returned = send(step, response);
      if (returned instanceof Future<?> future) {
        watch(future);
      }
      result = returned instanceof Boolean ? returned.toString() : "returned";
    } catch (RuntimeException e) {
      result = e.getClass().getSimpleName();
    } finally {
      caller = null;
      monitors.leaveCall();
    }
    calls.add(step + " " + result + (isRacing(step) ? "" : state(response)));
  }

  /** The work goes on in another thread while this one looks. */
  private boolean isRacing(Step step) {
    boolean file =
        step.kind() == Step.Kind.SEND_FILE || step.kind() == Step.Kind.SEND_VANISHING_FILE;
    if (file && application.protocol() == Protocol.HTTP_2) {
      return true;
    }
    return application.threads() == Application.Threads.BLOCKING_HANDLER
        && (file
            || step.kind() == Step.Kind.SEND_STREAM
            || step.kind() == Step.Kind.SEND_FAILING_STREAM);
  }

  private static String state(HttpServerResponse response) {
    return (response.headWritten() ? ", head written" : "") + (response.ended() ? ", ended" : "");
  }

  private void watch(Future<?> future) {
    boolean certain = sawTheClose || !application.breaks();
    last = future;
    future.onComplete(settled -> monitors.noteListener());
    futures.add(
        () ->
            !future.isComplete()
                ? Observation.PENDING
                : !certain ? "settled" : future.succeeded() ? "succeeded" : "failed");
  }

  private Object send(Step step, HttpServerResponse response) {
    return switch (step.kind()) {
      case PUT_HEADER -> response.putHeader("X-Put-" + calls.size(), "1");
      case SET_HEADER -> response.headers().set("X-Set-" + calls.size(), "1");
      case SET_STATUS -> response.setStatusCode(201);
      case ADD_COOKIE -> response.addCookie(Cookie.cookie("c" + calls.size(), "1"));
      case PUT_TRAILER -> response.putTrailer("X-Trailer", "1");
      case CHUNKED -> response.setChunked(true);
      case DECLARE -> response.putHeader("Content-Length", Integer.toString(step.size()));
      case UNCOMPRESSIBLE_TYPE -> response.putHeader("Content-Type", "application/pdf");
      case SEND_VANISHING_FILE -> sendAndDelete(bodies.newFile(step.size()), response);
      case WRITE_HEAD -> response.writeHead();
      case WRITE -> response.write(next(step.size()));
      case ASK_IF_FULL -> List.of(response.writeQueueFull());
      case SET_QUEUE_SIZE -> response.setWriteQueueMaxSize(4096);
      case FLUSH -> List.of(CompressionHandler.flush(ctx));
      case END -> response.end();
      case END_WITH -> response.end(next(step.size()));
      case SEND_FILE -> response.sendFile(bodies.file(), 0, step.size());
      case SEND_MISSING_FILE -> response.sendFile(bodies.file() + ".missing");
      case SEND_STREAM, SEND_FAILING_STREAM ->
          response.send(
              new Source(ctx.vertx(), next(step.size()), step.kind() != Step.Kind.SEND_STREAM));
      case RESET -> AnyVertx.call(HttpServerResponse.class, response, "reset", 2L);
      case CLOSE_CONNECTION -> List.of(ctx.request().connection().close());
      case FAIL -> {
        ctx.fail(503);
        yield null;
      }
      default -> listen(step.kind(), response);
    };
  }

  private static Future<Void> sendAndDelete(Path file, HttpServerResponse response) {
    Future<Void> sent = response.sendFile(file.toString());
    file.toFile().delete();
    return sent.recover(missing -> response.setStatusCode(404).end());
  }

  private Object listen(Step.Kind kind, HttpServerResponse response) {
    String name = kind + "#" + calls.size();
    Handler<Void> note = none -> ran(name + state(ctx.response()));
    Handler<Void> atHead =
        none -> {
          ran(name + (ctx.response().headWritten() ? " too late" : ""));
          response.headers().add("X-Head", name);
        };
    return switch (kind) {
      case ON_HEADERS_END -> response.headersEndHandler(atHead);
      case ON_BODY_END -> response.bodyEndHandler(note);
      case ON_END ->
          response.endHandler(
              none -> {
                if (isCutOnHttp2()) {
                  noteOnce(name);
                } else {
                  ran(name);
                }
              });
      case ON_END_THAT_THROWS ->
          response.endHandler(
              none -> {
                ran(name);
                if (caller == Thread.currentThread()) {
                  throw new UnsupportedOperationException("expected by the test");
                }
              });
      case ON_CLOSE ->
          response.closeHandler(
              none -> {
                monitors.noteListener();
                callbacks.add(name);
              });
      // Vert.x may report one break several times, by what is in flight.
      case ON_EXCEPTION -> response.exceptionHandler(cause -> noteOnce(isCutOnHttp2() ? "" : name));
      case ON_DRAIN -> response.drainHandler(none -> monitors.noteListener());
      case ADD_HEADERS_END -> ctx.addHeadersEndHandler(atHead);
      case ADD_BODY_END -> ctx.addBodyEndHandler(note);
      case ADD_END -> ctx.addEndHandler(end -> ended(name, end.succeeded()));
      default -> throw new AssertionError(kind);
    };
  }

  private void ran(String callback) {
    monitors.noteCallback(callback.substring(0, callback.indexOf('#')));
    (caller == Thread.currentThread() ? calls : callbacks).add(callback);
  }

  private void ended(String callback, boolean well) {
    if (application.protocol() != Protocol.HTTP_2) {
      ran(callback + (well ? Observation.WELL : " badly"));
    } else if (isCutOnHttp2()) {
      callbacks.add(callback);
    } else if (well) {
      callbacks.add(callback + Observation.WELL);
    } else {
      callbacks.add(callback + (ctx.response().ended() ? Observation.CLOSED_FIRST : " badly"));
    }
  }

  /** What Vert.x then reports, and how often, depends on how many bytes were still unsent. */
  private boolean isCutOnHttp2() {
    return application.protocol() == Protocol.HTTP_2
        && (application.has(Step.Kind.RESET, Step.Kind.FAIL)
            || (application.leaves() && application.has(Step.Kind.SEND_FILE)));
  }

  private void noteOnce(String callback) {
    if (!callbacks.contains(callback)) {
      callbacks.add(callback);
    }
  }

  private Buffer next(int size) {
    written += size;
    return bodies.text(written - size, size);
  }
}
