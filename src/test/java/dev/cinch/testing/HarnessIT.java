package dev.cinch.testing;

import static dev.cinch.testing.Waiting.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import io.vertx.core.Vertx;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.testkit.engine.EngineTestKit;

/** Runs a test inside a test, and looks at how it ended. */
class HarnessIT {
  enum Place {
    ROUTE((route, body) -> route.handler(body::accept)),
    BLOCKING_ROUTE((route, body) -> route.blockingHandler(body::accept)),
    ROUTE_WITH_A_FAILURE_HANDLER(
        (route, body) -> route.handler(body::accept).failureHandler(ctx -> {})),
    FAILURE_HANDLER(
        (route, body) -> route.handler(ctx -> ctx.fail(500)).failureHandler(body::accept)),
    TIMER((route, body) -> route.handler(ctx -> ctx.vertx().setTimer(1, id -> body.accept(ctx)))),
    FUTURE_CALLBACK(
        (route, body) ->
            route.handler(
                ctx -> ctx.vertx().executeBlocking(() -> 1).onSuccess(one -> body.accept(ctx))));

    private final BiConsumer<Route, Consumer<RoutingContext>> mount;

    Place(BiConsumer<Route, Consumer<RoutingContext>> mount) {
      this.mount = mount;
    }
  }

  @ParameterizedTest
  @EnumSource
  void anAssertionThatFailsOnTheServerFailsTheTest(Place place) {
    AssertionError planned = new AssertionError("expected by the test");
    TestExecutionResult result =
        run(
            place,
            () -> {
              throw planned;
            });
    assertThat(result.getThrowable().orElseThrow()).cause().isSameAs(planned);
  }

  @ParameterizedTest
  @EnumSource(names = {"ROUTE", "TIMER"})
  void anyOtherExceptionIsTheApplicationsOwnAffair(Place place) {
    TestExecutionResult result =
        run(
            place,
            () -> {
              throw new IllegalStateException("expected by the test");
            });
    assertThat(result.getThrowable()).isEmpty();
  }

  @Test
  void theVertxIsClosedAfterItsClass() {
    run(Place.ROUTE, () -> {});
    assertThat(Inner.used).isNotSameAs(Site.vertx());
    assertThatThrownBy(() -> await(Inner.used.executeBlocking(() -> 1)))
        .satisfiesAnyOf(
            thrown -> assertThat(thrown).isInstanceOf(RejectedExecutionException.class),
            thrown -> assertThat(thrown).hasCauseInstanceOf(RejectedExecutionException.class));
  }

  @Test
  void theVertxIsTheOneThatVertxExtensionInjects() {
    run(Place.ROUTE, () -> {});
    assertThat(Inner.injected).isSameAs(Inner.used);
  }

  private static TestExecutionResult run(Place place, Runnable check) {
    Inner.place = place;
    Inner.check = check;
    try {
      List<TestExecutionResult> results =
          EngineTestKit.engine("junit-jupiter")
              .enableImplicitConfigurationParameters(true)
              .selectors(selectClass(Inner.class))
              .execute()
              .testEvents()
              .finished()
              .map(event -> event.getRequiredPayload(TestExecutionResult.class))
              .toList();
      assertThat(results).hasSize(1);
      return results.get(0);
    } finally {
      Inner.check = null;
    }
  }

  @EnabledIf("isAskedFor")
  static final class Inner {
    static Place place;
    static Runnable check;
    static Vertx used;
    static Vertx injected;

    @RegisterExtension final Site site = new Site();

    static boolean isAskedFor() {
      return check != null;
    }

    /** The client gets its answer before the check runs, so only the harness can fail this. */
    @Test
    void getsItsAnswer(Vertx vertx) {
      used = Site.vertx();
      injected = vertx;
      CompletableFuture<Void> reported = new CompletableFuture<>();
      place.mount.accept(
          site.router.route(),
          ctx -> {
            ctx.response().end("fine");
            // Queued behind this handler, on a worker and then on the event loop.
            ctx.vertx()
                .executeBlocking(() -> 1)
                .onComplete(later -> ctx.vertx().runOnContext(reported::complete));
            check.run();
          });
      assertThat(site.get("/").text()).isEqualTo("fine");
      await(reported);
    }
  }
}
