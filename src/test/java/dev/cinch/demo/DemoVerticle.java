package dev.cinch.demo;

import dev.cinch.compression.Coding;
import dev.cinch.compression.CompressionHandler;
import dev.cinch.compression.CompressionPolicy;
import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.ContentSecurityPolicyHandler;
import dev.cinch.csp.PageHandler;
import dev.cinch.csp.Source;
import dev.cinch.headers.SecurityHeadersHandler;
import dev.cinch.permissions.PermissionsPolicy;
import dev.cinch.permissions.PermissionsPolicyHandler;
import dev.cinch.reporting.Report;
import dev.cinch.reporting.ReportCollector;
import dev.cinch.reporting.ReportDigest;
import dev.cinch.reporting.ReportDigestHandler;
import dev.cinch.reporting.ReportSinks;
import dev.cinch.testing.Samples;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.MessageConsumer;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.StaticHandler;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** An ordinary Vert.x Web application, and the lines that Cinch adds to it. */
final class DemoVerticle extends AbstractVerticle {
  private static final Map<String, String> FILES =
      Map.of(
          "back-link.json",
          Samples.SMALL_JSON,
          "select.json",
          Samples.LARGE_JSON,
          "jquery.min.js",
          Samples.JQUERY,
          "swagger-ui-bundle.js",
          Samples.BUNDLE);

  private int port;

  DemoVerticle(int port) {
    this.port = port;
  }

  int port() {
    return port;
  }

  @Override
  public void start(Promise<Void> started) {
    Router router = Router.router(vertx);
    ContentSecurityPolicy policy =
        ContentSecurityPolicy.strict().toBuilder()
            .imgSrc(Source.SELF)
            .allow("script-src", Source.REPORT_SAMPLE)
            .reportToUrl("/reports")
            .build();
    router
        .route()
        .handler(CompressionHandler.create())
        .handler(SecurityHeadersHandler.create())
        .handler(ContentSecurityPolicyHandler.create(policy))
        .handler(PermissionsPolicyHandler.create(PermissionsPolicy.denyPowerfulFeatures()));
    router
        .route("/reports")
        .handler(ReportCollector.create(ReportSinks.eventBus(vertx, "reports")));
    ReportDigest digest = ReportDigest.create(1);
    vertx
        .eventBus()
        .<JsonObject>consumer("reports", message -> digest.handle(Report.fromJson(message.body())));
    // The demo listens on loopback alone. A real site puts its authentication before this.
    router.get("/digest").handler(ReportDigestHandler.create(digest, policy));

    // A page cannot set Accept-Encoding, so each coding has a path whose policy offers it alone.
    for (Coding coding : List.of(Coding.gzip(), Coding.deflate(), Coding.brotli(), Coding.zstd())) {
      router
          .route("/files/" + coding.name() + "/*")
          .handler(CompressionHandler.create(CompressionPolicy.builder().codings(coding).build()));
    }
    router
        .route("/files/identity/*")
        .handler(
            ctx -> {
              CompressionHandler.disable(ctx);
              ctx.next();
            });
    FILES.forEach(
        (name, path) ->
            router
                .get("/files/:coding/" + name)
                .handler(ctx -> ctx.response().sendFile(Samples.WEBJARS + path)));
    deltas(router);
    router.get("/events").handler(this::events);
    router.get().handler(PageHandler.create("demo/index.html"));
    router.get().handler(StaticHandler.create("demo").setCachingEnabled(false));

    vertx
        .createHttpServer()
        .requestHandler(router)
        .listen(port, "127.0.0.1")
        .onSuccess(server -> port = server.actualPort())
        .<Void>mapEmpty()
        .onComplete(started);
  }

  /** Two releases of jQuery, under each coding that can send the second as a delta. */
  private void deltas(Router router) {
    Path releases = Path.of("target", "demo-releases");
    vertx.fileSystem().mkdirsBlocking(releases.toString());
    Map.of("jquery-3.7.0.js", Samples.OLD_JQUERY, "jquery-3.7.1.js", Samples.JQUERY)
        .forEach(
            (name, path) ->
                vertx
                    .fileSystem()
                    .writeFileBlocking(
                        releases.resolve(name).toString(), Buffer.buffer(Samples.webJar(path))));
    for (Coding coding : List.of(Coding.brotli(), Coding.zstd())) {
      String path = "/releases/" + coding.name() + "/";
      router
          .get(path + "*")
          .handler(
              CompressionHandler.create(
                  CompressionPolicy.builder()
                      .codings(coding)
                      .deltas(path + "jquery-*.js", releases)
                      .build()))
          .handler(StaticHandler.create(releases.toString()));
    }
  }

  private void events(RoutingContext ctx) {
    HttpServerResponse response =
        ctx.response().putHeader("Content-Type", "text/event-stream").setChunked(true);
    AtomicLong plainBytes = new AtomicLong();
    long timer =
        vertx.setPeriodic(
            1,
            1000,
            tick -> {
              if (!response.writeQueueFull()) {
                JsonObject event =
                    new JsonObject()
                        .put("time", Instant.now().toString())
                        .put("coding", response.headers().get("Content-Encoding"))
                        .put("plainBytes", plainBytes.get());
                String message = "data: " + event.encode() + "\n\n";
                plainBytes.addAndGet(message.length());
                response.write(message);
              }
            });
    MessageConsumer<JsonObject> reports =
        vertx
            .eventBus()
            .consumer(
                "reports",
                report -> {
                  if (!response.writeQueueFull()) {
                    response.write("event: report\ndata: " + report.body().encode() + "\n\n");
                  }
                });
    ctx.addEndHandler(
        done -> {
          vertx.cancelTimer(timer);
          reports.unregister();
        });
  }
}
