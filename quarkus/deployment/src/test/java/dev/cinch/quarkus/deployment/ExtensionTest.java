package dev.cinch.quarkus.deployment;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.cinch.config.internal.Handlers;
import dev.cinch.config.internal.Hooks;
import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.ContentSecurityPolicyHandler;
import dev.cinch.csp.Source;
import dev.cinch.internal.FlatKeys;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import dev.cinch.metrics.CinchListener;
import dev.cinch.permissions.Feature;
import dev.cinch.permissions.PermissionsPolicy;
import dev.cinch.quarkus.CinchCustomizer;
import dev.cinch.quarkus.internal.CinchConfig;
import dev.cinch.reporting.CspViolation;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.quarkus.test.QuarkusUnitTest;
import io.quarkus.test.common.http.TestHTTPResource;
import io.smallrye.config.WithDefault;
import io.smallrye.config.WithName;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.lang.reflect.Method;
import java.net.URI;
import java.net.http.HttpClient;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExtensionTest {
  private static final String CSP = "Content-Security-Policy";

  @RegisterExtension
  static final QuarkusUnitTest QUARKUS =
      new QuarkusUnitTest()
          .setArchiveProducer(
              () ->
                  App.archive(
                      """
      quarkus.cinch.content-security-policy.preset=default
      quarkus.cinch.collector.max-reports=5
      quarkus.cinch.compression.cache-size=
      %test.quarkus.cinch.security-headers=api
      %prod.quarkus.cinch.nel=no such thing
      quarkus.cinch.page=META-INF/resources/index.html
      quarkus.cinch.paths[1].path=/rest/text
      quarkus.cinch.paths[1].security-headers.x-dns-prefetch-control=off
      quarkus.cinch.paths[1].security-headers.preset=api
      quarkus.http.compress-media-types=application/x-listed
      quarkus.http.auth.basic=true
      quarkus.http.auth.permission.closed.paths=/closed,/reports,/index.html
      quarkus.http.auth.permission.closed.policy=authenticated
      quarkus.security.users.embedded.enabled=true
      quarkus.security.users.embedded.plain-text=true
      quarkus.security.users.embedded.users.guest=guest
      quarkus.security.users.embedded.roles.guest=guest
      """,
                      Code.class))
          .setLogRecordPredicate(
              entry ->
                  entry.getMessage() != null
                      && entry.getMessage().contains("Unrecognized configuration"))
          .assertLogRecords(entries -> assertThat(entries).isEmpty());

  @TestHTTPResource URI base;
  @Inject Code code;
  @Inject Vertx vertx;

  @ParameterizedTest
  @EnumSource
  void everyKindOfRouteIsCompressedAndProtected(HttpClient.Version version) throws Exception {
    Http http = new Http(base, version);
    for (String path : List.of("/route", "/rest/text", "/static.txt", "/route")) {
      Http.Reply reply = http.get(path);
      assertThat(
              List.of(
                  reply.header("Content-Encoding"), reply.text(), reply.header("X-Frame-Options")))
          .as(path)
          .containsExactly("gzip", App.TEXT, "DENY");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "/rest/uncompressed,",
    "/route/uncompressed,",
    "/rest/octets, gzip",
    "/route/octets, gzip",
    "/rest/listed, gzip"
  })
  void quarkusOwnMarksKeepTheirMeaning(String path, String coding) throws Exception {
    Http.Reply reply = new Http(base).get(path);
    assertThat(reply.header("Content-Encoding")).isEqualTo(coding);
    assertThat(reply.text()).isEqualTo(App.TEXT);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/rest;x/text", "/rest/text;x=1", "/rest%2Ftext;x"})
  void aRuleHoldsForEverySpellingThatRestTakes(String path) throws Exception {
    Http.Reply reply = new Http(base).get(path);
    assertThat(List.of(reply.text(), reply.header("X-DNS-Prefetch-Control")))
        .containsExactly(App.TEXT, "off");
  }

  /** The library has to take each key that an IDE offers, with the default that it shows. */
  @Test
  void eachDescribedKeyIsOneOfTheLibrarys() {
    List<String> keys = new ArrayList<>();
    for (Method method : CinchConfig.class.getMethods()) {
      WithName name = method.getAnnotation(WithName.class);
      WithDefault value = method.getAnnotation(WithDefault.class);
      String key = name == null ? Syntax.kebab(method.getName()) : name.value();
      Throwable refusal =
          catchThrowable(
              () ->
                  new Handlers(
                      vertx,
                      new Settings(
                          "", new FlatKeys(Map.of(key, value == null ? "1" : value.value()))),
                      Hooks.of(CinchListener.NONE),
                      List.of()));
      if (method.getReturnType() != Map.class
          && refusal != null
          && refusal.getMessage().contains("unknown key")) {
        keys.add(key);
      }
    }
    assertThat(keys).isEmpty();
  }

  @Test
  void theRouterIsWrappedSoNoFinalFieldHasToChange() throws Exception {
    assertThat(new Http(base).get("/wrapped").text()).isEqualTo("true");
  }

  @Test
  void theEnvironmentOverrulesTheFileAndCodeAddsToBoth() throws Exception {
    Http http = new Http(base);
    assertThat(http.get("/route").header(CSP))
        .contains("'strict-dynamic'")
        .endsWith("img-src a.example");
    assertThat(http.get("/route").header("Permissions-Policy")).isEqualTo("usb=()");
    assertThat(http.get("/from-env").header("Permissions-Policy"))
        .isEqualTo("screen-wake-lock=(self), usb=()");
  }

  @Test
  void refusalsGetTheirHeaders() throws Exception {
    Http http = new Http(base);
    List<Http.Reply> replies =
        List.of(
            http.get("/index.html"),
            http.get("/rest/secret"),
            http.get(
                "/rest/secret",
                "Authorization",
                "Basic " + Base64.getEncoder().encodeToString("guest:guest".getBytes(UTF_8))));
    assertThat(replies).map(reply -> reply.response().statusCode()).containsExactly(401, 401, 403);
    assertThat(replies)
        .allMatch(reply -> reply.header(CSP) != null && reply.header("X-Frame-Options") != null);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/", "/orders/7"})
  void thePageHasTheNonce(String path) throws Exception {
    Http.Reply reply = new Http(base).get(path, "Accept", "text/html, */*");
    assertThat(reply.header(CSP)).contains("'nonce-" + reply.text().split("\"")[1] + "'");
  }

  @Test
  void thePageIsNotServedWhereThereIsNoPolicy() throws Exception {
    assertThat(new Http(base).get("/q/orders/7", "Accept", "text/html").response().statusCode())
        .isEqualTo(404);
  }

  @Test
  void reportsPassAuthenticationReachABeanAndAreCounted() throws Exception {
    assertThat(
            new Http(base)
                .post("/reports", "{\"csp-report\":{\"blocked-uri\":\"inline\"}}")
                .response()
                .statusCode())
        .isEqualTo(204);
    assertThat(code.blocked).containsExactly("inline");
    assertThat(code.meters.get("cinch.reports").counter().count()).isEqualTo(1);
  }

  @Test
  void aMutinyRouterTakesAHandlerThroughItsDelegate() throws Exception {
    assertThat(new Http(base).get("/mutiny").header(CSP)).isEqualTo("img-src mutiny");
  }

  @Singleton
  static class Code implements CinchCustomizer {
    final List<String> blocked = new CopyOnWriteArrayList<>();
    @Produces @Singleton final SimpleMeterRegistry meters = new SimpleMeterRegistry();

    @Override
    public void contentSecurityPolicy(ContentSecurityPolicy.Builder policy) {
      policy.imgSrc(Source.host("a.example"));
    }

    @Override
    public void permissionsPolicy(PermissionsPolicy.Builder policy) {
      policy.deny(Feature.USB);
    }

    void report(@Observes CspViolation violation) {
      blocked.add(violation.blockedUrl());
    }

    void mutiny(@Observes io.vertx.mutiny.ext.web.Router router) {
      router
          .getDelegate()
          .route("/mutiny")
          .handler(ContentSecurityPolicyHandler.create(Map.of("imgSrc", "mutiny")));
      router.route("/mutiny").handler(ctx -> ctx.response().endAndForget());
    }
  }
}
