package dev.cinch.quarkus.deployment;

import io.quarkus.vertx.http.Compressed;
import io.quarkus.vertx.http.Uncompressed;
import io.quarkus.vertx.web.Route;
import io.vertx.ext.web.Router;
import jakarta.annotation.security.RolesAllowed;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import java.lang.reflect.Proxy;
import org.jboss.shrinkwrap.api.ShrinkWrap;
import org.jboss.shrinkwrap.api.asset.StringAsset;
import org.jboss.shrinkwrap.api.spec.JavaArchive;

/** An application with routes of every kind, none of which knows of Cinch. */
@Path("/rest")
public class App {
  static final String TEXT = "Some words to compress. ".repeat(200);

  static JavaArchive archive(String properties, Class<?>... more) {
    return ShrinkWrap.create(JavaArchive.class)
        .addClasses(App.class, Routes.class, Http.class)
        .addClasses(more)
        .addAsResource(new StringAsset(TEXT), "META-INF/resources/static.txt")
        .addAsResource(new StringAsset("<script>start()</script>"), "META-INF/resources/index.html")
        .addAsResource(
            new StringAsset("quarkus.http.host=127.0.0.1\nquarkus.http.test-port=0\n" + properties),
            "application.properties");
  }

  @GET
  @Path("/text")
  public String text() {
    return TEXT;
  }

  @GET
  @Path("/short")
  public String shortText() {
    return "Too short to compress.";
  }

  @GET
  @Path("/secret")
  @RolesAllowed("admin")
  public String secret() {
    return TEXT;
  }

  @GET
  @Path("/uncompressed")
  @Uncompressed
  public String uncompressed() {
    return TEXT;
  }

  @GET
  @Path("/octets")
  @Produces("application/octet-stream")
  @Compressed
  public String octets() {
    return TEXT;
  }

  @GET
  @Path("/listed")
  @Produces("application/x-listed")
  public String listed() {
    return TEXT;
  }

  @GET
  @Path("/throws")
  public String fail() {
    throw new IllegalStateException("as the test asks");
  }

  /** Reactive routes, and a look at the response before any of Cinch's handlers. */
  @Singleton
  public static class Routes {
    @Route(path = "/route", produces = "text/plain")
    String route() {
      return TEXT;
    }

    @Route(path = "/route/uncompressed", produces = "text/plain")
    @Uncompressed
    String uncompressed() {
      return TEXT;
    }

    @Route(path = "/route/octets", produces = "application/octet-stream")
    @Compressed
    String octets() {
      return TEXT;
    }

    void first(@Observes Router router) {
      router
          .route("/wrapped")
          .order(Integer.MIN_VALUE)
          .handler(ctx -> ctx.json(ctx.response() instanceof Proxy));
      router
          .route("/encoded")
          .handler(
              ctx ->
                  ctx.response()
                      .putHeader("Content-Type", "text/plain")
                      .putHeader("Content-Encoding", "own")
                      .end(TEXT));
    }
  }
}
