package dev.cinch.config;

import static dev.cinch.testing.Waiting.await;
import static dev.cinch.testing.Waiting.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.compression.CompressionHandler;
import dev.cinch.headers.SecurityHeadersHandler;
import dev.cinch.testing.AnyVertx;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UnloadingIT {
  @Test
  void theClassLoaderOfAnUndeployedApplicationIsCollected(@TempDir Path directory)
      throws Exception {
    String file = Samples.write(directory.resolve("a.txt"), Samples.text(1, 300_000)).toString();
    Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    try {
      // Vert.x's acceptor thread would keep the first application that listens, with or without us.
      await(vertx.createHttpServer().requestHandler(request -> {}).listen(0, "127.0.0.1"));
      WeakReference<ClassLoader> loader = deployUseAndUndeploy(vertx, file);
      // Java 17 keeps the last class loader that compared two records, until the next one does.
      deployUseAndUndeploy(vertx, file);
      eventually(
          "it is collected",
          () -> {
            System.gc();
            return loader.get() == null;
          });
    } finally {
      await(vertx.close());
    }
  }

  private static WeakReference<ClassLoader> deployUseAndUndeploy(Vertx vertx, String file)
      throws Exception {
    try (OwnCinch loader = new OwnCinch()) {
      AtomicInteger port = new AtomicInteger();
      Object application =
          loader
              .loadClass(Application.class.getName())
              .getConstructor(AtomicInteger.class)
              .newInstance(port);
      String id =
          AnyVertx.deploy(
              vertx,
              (AbstractVerticle) application,
              new DeploymentOptions().setConfig(new JsonObject().put("file", file)));
      try (Site client = new Site().at(port.get())) {
        for (String path : List.of("/whole", "/stream", "/file")) {
          for (String coding : List.of("zstd", "br", "gzip")) {
            assertThat(client.getAs(coding, path).coding()).isEqualTo(coding);
          }
        }
      }
      await(vertx.undeploy(id));
      return new WeakReference<>(loader);
    }
  }

  /** Has its own copy of Cinch and of the application, and shares all the other libraries. */
  private static final class OwnCinch extends URLClassLoader {
    OwnCinch() {
      super(
          new URL[] {locationOf(Cinch.class), locationOf(Application.class)},
          UnloadingIT.class.getClassLoader());
    }

    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve)
        throws ClassNotFoundException {
      if (!name.startsWith("dev.cinch.")) {
        return super.loadClass(name, resolve);
      }
      Class<?> known = findLoadedClass(name);
      return known != null ? known : findClass(name);
    }

    private static URL locationOf(Class<?> type) {
      return type.getProtectionDomain().getCodeSource().getLocation();
    }
  }

  public static final class Application extends AbstractVerticle {
    private final AtomicInteger port;

    public Application(AtomicInteger port) {
      this.port = port;
    }

    @Override
    public void start(Promise<Void> started) {
      String text = Samples.text(2, 300_000);
      Router router = Router.router(vertx);
      router
          .route()
          .handler(
              ctx -> {
                ctx.response().putHeader("Content-Type", "text/plain");
                ctx.next();
              });
      router.route().handler(SecurityHeadersHandler.create());
      router.route().handler(CompressionHandler.create());
      router.route("/whole").handler(ctx -> ctx.end(text));
      router
          .route("/stream")
          .handler(
              ctx -> ctx.response().setChunked(true).writeHead().onSuccess(sent -> ctx.end(text)));
      router.route("/file").handler(ctx -> ctx.response().sendFile(config().getString("file")));
      vertx
          .createHttpServer()
          .requestHandler(router)
          .listen(0, "127.0.0.1")
          .onSuccess(server -> port.set(server.actualPort()))
          .<Void>mapEmpty()
          .onComplete(started::handle);
    }
  }
}
