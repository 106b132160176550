package dev.cinch.testing;

import static dev.cinch.testing.Waiting.await;

import io.vertx.core.AbstractVerticle;
import io.vertx.core.Context;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.ThreadingModel;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.RequestOptions;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A real server on loopback and a client for it. It starts at the first request. */
public final class Site implements AfterEachCallback, AutoCloseable {
  /** Only a browser gets an event stream encoded. */
  public static final String FROM_A_BROWSER = "Sec-Fetch-Mode: cors";

  public final Router router;
  private final Vertx vertx;
  private Protocol protocol = Protocol.HTTP_1_1;
  private ThreadingModel threading = ThreadingModel.EVENT_LOOP;
  private UnaryOperator<Handler<HttpServerRequest>> wrapper = UnaryOperator.identity();
  private UnaryOperator<HttpServerOptions> tuning = UnaryOperator.identity();
  private String deployment;
  private int port;
  private HttpClient client;
  private Context clientContext;

  public Site() {
    this(vertx());
  }

  /** For a program outside JUnit, which closes its own Vertx. */
  public Site(Vertx vertx) {
    this.vertx = vertx;
    router = Router.router(vertx);
  }

  /** Returns the running test class's Vertx, which {@code VertxExtension} makes and closes. */
  public static Vertx vertx() {
    return Harness.vertx();
  }

  public Site over(Protocol protocol) {
    this.protocol = protocol;
    return this;
  }

  public Site on(ThreadingModel threading) {
    this.threading = threading;
    return this;
  }

  public Site wrappedBy(UnaryOperator<Handler<HttpServerRequest>> wrapper) {
    this.wrapper = wrapper;
    return this;
  }

  public Site withServerCompression() {
    return tuned(options -> options.setCompressionSupported(true));
  }

  public Site tuned(UnaryOperator<HttpServerOptions> change) {
    tuning = change;
    return this;
  }

  /** Makes it the client alone, of a server that runs elsewhere on loopback. */
  public Site at(int otherPort) {
    port = otherPort;
    return this;
  }

  public Site use(Handler<RoutingContext> handler) {
    router.route().handler(handler);
    return this;
  }

  /** Adds a route whose responses start out as text. */
  public Site text(String path, Consumer<HttpServerResponse> writer) {
    router
        .route(path)
        .handler(ctx -> writer.accept(ctx.response().putHeader("Content-Type", "text/plain")));
    return this;
  }

  public synchronized int port() {
    if (port == 0) {
      Harness.watch(router);
      deployment =
          AnyVertx.deploy(
              vertx, new Server(), new DeploymentOptions().setThreadingModel(threading));
    }
    if (client == null) {
      client = protocol.newClient(vertx);
      clientContext = vertx.getOrCreateContext();
    }
    return port;
  }

  public String url(String path) {
    return (protocol.tls ? "https" : "http") + "://localhost:" + port() + path;
  }

  /** Headers are given as {@code "Name: value"}. */
  public Reply get(String path, String... headers) {
    return send(HttpMethod.GET, path, null, headers);
  }

  public Reply getAs(String coding, String path) {
    return get(path, "Accept-Encoding: " + coding);
  }

  public Reply send(HttpMethod method, String path, byte[] body, String... headers) {
    return start(method, path, body, false, headers).finished();
  }

  /** Returns once the head has arrived. */
  public Reply open(String path, String... headers) {
    return start(HttpMethod.GET, path, null, false, headers).headed();
  }

  /** Returns once the head has arrived, and reads no further until it is resumed. */
  public Reply openStalled(String path, String... headers) {
    return start(HttpMethod.GET, path, null, true, headers).headed();
  }

  public Reply start(
      HttpMethod method, String path, byte[] body, boolean stalled, String... headers) {
    RequestOptions options =
        new RequestOptions().setMethod(method).setHost("127.0.0.1").setPort(port()).setURI(path);
    for (String header : headers) {
      String[] parts = header.split(":", 2);
      options.addHeader(parts[0], parts[1].trim());
    }
    Reply reply = new Reply(clientContext);
    clientContext.runOnContext(now -> reply.read(client.request(options), body, stalled));
    return reply;
  }

  @Override
  public void afterEach(ExtensionContext context) {
    close();
  }

  @Override
  public void close() {
    if (client != null) {
      await(client.close());
      undeploy();
    }
  }

  public void undeploy() {
    if (deployment != null && vertx.deploymentIDs().contains(deployment)) {
      await(vertx.undeploy(deployment));
    }
  }

  private final class Server extends AbstractVerticle {
    @Override
    public void start(Promise<Void> started) {
      vertx
          .createHttpServer(
              tuning
                  .apply(protocol.serverOptions())
                  .setHttp2RstFloodMaxRstFramePerWindow(Integer.MAX_VALUE))
          .requestHandler(wrapper.apply(router))
          .listen()
          .onSuccess(server -> port = server.actualPort())
          .<Void>mapEmpty()
          .onComplete(started::handle);
    }
  }
}
