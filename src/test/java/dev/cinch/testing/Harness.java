package dev.cinch.testing;

import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import io.vertx.junit5.VertxTestContext;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.platform.commons.support.ReflectionSupport;

/**
 * Lends each test class a Vertx of {@code VertxExtension}'s, and fails a test for an assertion that
 * failed on one of its threads. JUnit finds both extensions in {@code META-INF/services}.
 */
public final class Harness
    implements BeforeAllCallback, BeforeEachCallback, AfterEachCallback, AfterAllCallback {
  private static final Logger ROOT = Logger.getLogger("");
  // A stack, since one test class may run inside another.
  private static final Deque<Running> CLASSES = new ConcurrentLinkedDeque<>();

  static Vertx vertx() {
    if (CLASSES.isEmpty()) {
      throw new IllegalStateException("No Jupiter test is running; use new Site(vertx)");
    }
    return CLASSES.element().vertx();
  }

  /** Sees what the router catches, before a test's own failure handler can swallow it. */
  static void watch(Router router) {
    Running running = CLASSES.peek();
    if (running != null) {
      router
          .route()
          .order(Integer.MIN_VALUE)
          .failureHandler(
              ctx -> {
                running.note(ctx.failure());
                ctx.next();
              });
    }
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    CLASSES.push(new Running(context));
    ROOT.addHandler(CLASSES.element());
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    CLASSES.element().begin();
  }

  /** Runs after the test's own extensions, so it covers the server's undeployment too. */
  @Override
  public void afterEach(ExtensionContext context) {
    VertxTestContext test = CLASSES.element().test;
    if (test.failed()) {
      throw new AssertionError("An assertion failed off the test's thread", test.causeOfFailure());
    }
  }

  @Override
  public void afterAll(ExtensionContext context) {
    ROOT.removeHandler(CLASSES.pop());
  }

  /** One test class. It reads the log, where alone a failure handler's own failure shows. */
  private static final class Running extends java.util.logging.Handler {
    private final ExtensionContext context;
    private volatile VertxTestContext test = new VertxTestContext();
    private Vertx vertx;

    Running(ExtensionContext context) {
      this.context = context;
    }

    /** Asks at first use, so that a unit test starts no threads. */
    synchronized Vertx vertx() {
      if (vertx == null) {
        context
            .getExecutableInvoker()
            .invoke(
                ReflectionSupport.findMethod(Running.class, "receive", Vertx.class).orElseThrow(),
                this);
      }
      return vertx;
    }

    void receive(Vertx injected) {
      vertx = injected.exceptionHandler(this::unhandled);
    }

    synchronized void begin() {
      test = new VertxTestContext();
      if (vertx != null) {
        // The last test may have set its own.
        vertx.exceptionHandler(this::unhandled);
      }
    }

    private void unhandled(Throwable failure) {
      note(failure);
      ROOT.log(Level.SEVERE, "Unhandled exception", failure);
    }

    void note(Throwable failure) {
      // The limit is for a chain of causes that loops.
      if (Stream.iterate(failure, cause -> cause != null, Throwable::getCause)
          .limit(20)
          .anyMatch(AssertionError.class::isInstance)) {
        test.failNow(failure);
      }
    }

    @Override
    public void publish(LogRecord entry) {
      if (CLASSES.peek() == this) {
        note(entry.getThrown());
      }
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
  }
}
