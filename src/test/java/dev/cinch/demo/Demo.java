package dev.cinch.demo;

import static dev.cinch.testing.Waiting.await;

import io.vertx.core.Vertx;
import java.util.concurrent.CompletionException;

/** Starts the demo on 127.0.0.1, on port 8080 or the one in {@code -Dport}. */
public final class Demo {
  private Demo() {}

  public static void main(String[] args) throws InterruptedException {
    int port = Integer.parseInt(System.getProperty("port", "8080").strip());
    Vertx vertx = Vertx.vertx();
    DemoVerticle demo = new DemoVerticle(port);
    try {
      await(vertx.deployVerticle(demo));
    } catch (CompletionException e) {
      await(vertx.close());
      throw new IllegalStateException(
          "Cannot start on port "
              + port
              + " ("
              + e.getCause().getMessage()
              + "); choose another with -Dport=8081");
    }
    System.out.println("Cinch demo: http://127.0.0.1:" + demo.port() + "/");
    Thread.currentThread().join();
  }
}
