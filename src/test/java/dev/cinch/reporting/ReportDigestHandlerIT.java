package dev.cinch.reporting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.config.Cinch;
import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.csp.ContentSecurityPolicyHandler;
import dev.cinch.testing.Chromium;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Site;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReportDigestHandlerIT {
  private static final String HOSTILE = "</code><img src=x onerror=alert(1)>%s\u202e";
  private static final ContentSecurityPolicy POLICY =
      ContentSecurityPolicy.parse("default-src 'self'; upgrade-insecure-requests").toBuilder()
          .reportToUrl("/reports")
          .reportOnly(true)
          .build();

  private final ReportDigest digest = ReportDigest.create(1);

  @RegisterExtension
  final Site site =
      new Site()
          .use(
              ContentSecurityPolicyHandler.create(
                  List.of(
                      POLICY,
                      ContentSecurityPolicy.parse(
                          "default-src 'none'; sandbox; require-trusted-types-for 'script'"))))
          .use(ReportDigestHandler.create(digest, POLICY));

  @BeforeEach
  void report() {
    digest.handle(Violations.of("img-src", "https://a.example/" + HOSTILE));
    digest.handle(Violations.of("img-src", "https://a.example/b"));
    digest.handle(Violations.of(HOSTILE, HOSTILE, new JsonObject().put("sample", HOSTILE)));
  }

  @Test
  void theJsonHasAConfigurationThatMountsAsTheProposal() {
    JsonObject json =
        new JsonObject(site.get("/", "Accept: text/html;q=0.5, application/json").text());
    assertThat(json.getJsonArray("groups").getJsonObject(0).getLong("count")).isEqualTo(2);
    assertThat(json.getJsonArray("findings")).isNotEmpty();
    JsonObject proposal = json.getJsonObject("proposal");
    assertThat(ContentSecurityPolicy.parse(proposal.getString("header")))
        .hasToString(digest.propose(POLICY).policy().toString());
    try (Site next = new Site()) {
      Cinch.mount(Site.vertx(), next.router, proposal.getJsonObject("configuration"));
      assertThat(next.get("/").header("Content-Security-Policy-Report-Only"))
          .isEqualTo(proposal.getString("policy"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"*/*", "text/html,application/json;q=0.9", ";;q=x,/"})
  void anyOtherClientGetsThePage(String accept) {
    Reply reply = site.get("/", "Accept: " + accept);
    assertThat(
            List.of(
                reply.header("Content-Type"), reply.header("Cache-Control"), reply.header("Vary")))
        .containsExactly("text/html; charset=utf-8", "no-store", "Accept");
  }

  @Test
  void aFloodedDigestStaysUnderTwoMegabytesAndSaysWhatItLeftOut() {
    for (int i = 0; i < 6600; i++) {
      digest.handle(
          Violations.of(
              "img-src",
              "https://" + "a".repeat(60) + i / 3 + ".example/" + i + "\u4e00'".repeat(99)));
    }
    Reply page = site.get("/");
    Reply json = site.get("/", "Accept: application/json");

    assertThat(List.of(page.bytes().length, json.bytes().length))
        .allMatch(length -> length > 1_000_000 && length < 2_000_000);
    assertThat(page.text()).containsPattern("id=left-out.* [\\d,]+ rarer groups");
    JsonObject shown = new JsonObject(json.text());
    assertThat(
            shown.getJsonArray("groups").size()
                + shown.getJsonObject("leftOut").getInteger("groups"))
        .isEqualTo(digest.groups().size());
  }

  @Nested
  @Tag("latest")
  class InChromium {
    @RegisterExtension final Chromium chromium = new Chromium();

    @Test
    void itWorksUnderTheSitesPoliciesAndEveryValueStaysText() {
      chromium.open(site.url("/"));
      assertThat(
              chromium.eval(
                  "[document.images.length, performance.getEntriesByType('resource').length, document.querySelectorAll('svg').length]"))
          .isEqualTo(List.of(0L, 0L, 2L));
      assertThat((String) chromium.eval("document.body.innerText"))
          .contains("</code><img src=x onerror=alert(1)>%s\\u202e");
      assertThat((String) chromium.eval("document.querySelector('#difference').innerHTML"))
          .contains("<ins>https://a.example</ins>");
      assertThat(chromium.eval("getComputedStyle(document.body).maxWidth")).isEqualTo("1040px");
      assertThat(chromium.console()).isEmpty();
    }

    @Test
    void itFitsAPhone() throws IOException {
      digest.handle(
          Violations.of(
              "script-src-elem", "https://" + "long".repeat(15) + ".example/" + "a".repeat(200)));
      digest.handle(Violations.of("script-src-elem", "inline"));
      chromium.asAPhone(360).open(site.url("/"));
      chromium.screenshot(Path.of("target", "digest-phone.png"));
      assertThat(chromium.eval("[innerWidth, document.documentElement.scrollWidth]"))
          .isEqualTo(List.of(360L, 360L));
    }
  }
}
