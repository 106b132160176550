package dev.cinch.csp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cinch.testing.Logs;
import dev.cinch.testing.Reply;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PageHandlerIT {
  private static final String CSP = "Content-Security-Policy";
  private static final String HTML = "Accept: text/html,*/*;q=0.8";

  @RegisterExtension
  final Site site =
      new Site().use(ContentSecurityPolicyHandler.create(ContentSecurityPolicy.strict()));

  @RegisterExtension final Logs logs = new Logs();
  @TempDir Path directory;

  /** Each § is where a nonce belongs. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "\uFEFF<!doctype html>\r\n<title>\u00e9\u4e16 <script></title><SCRIPT§\r\n  src=a.js></SCRIPT>",
        "<!-- <script> --><textarea><style></textarea><p title='<script>'><script§>'<style>'</script>",
        "<link§ rel='Alternate Stylesheet' href=a><link§ rel=modulepreload href=b><link§ rel=preload as=style href=c><link rel=preload as=font href=d><link rel=icon href=e>",
        "<template><style§></style></template><svg><style§>a{}</style><script§></script></svg><table><script§></script></table>",
        "<head><noscript><link§ rel=stylesheet href=a></noscript></head><script§ type=importmap>{}</script>"
      })
  void scriptsStylesAndPreloadsGetTheNonceAndNoOtherByteChanges(String marked) {
    Reply reply = serve(page(marked.replace("§", ""))).get("/");
    assertThat(reply.text()).isEqualTo(marked.replace("§", " nonce=\"" + nonce(reply) + '"'));
    assertThat(reply.header("Cache-Control")).isEqualTo("private, no-cache");
    assertThat(nonce(site.get("/"))).isNotEqualTo(nonce(reply));
  }

  @Test
  void aPlaceholderAndAnOldNonceAreReplaced() {
    Reply reply =
        serve(
                page("<script nonce='X_X' src=a></script><script NONCE></script><meta property=csp-nonce nonce=old><app ngCspNonce=\"X_X\">")
                    .placeholder("X_X"))
            .get("/");
    assertThat(reply.text().replace(nonce(reply), "N"))
        .isEqualTo(
            "<script nonce=\"N\" src=a></script><script nonce=\"N\"></script><meta property=csp-nonce nonce=\"N\"><app ngCspNonce=\"N\">");
  }

  @Test
  void aPolicyWithoutANonceGetsOneWhereThePageNeedsIt() {
    site.use(ContentSecurityPolicyHandler.create());
    Reply reply = serve(page("<script src=/a.js></script><style>a{}</style>")).get("/");
    assertThat(reply.header(CSP))
        .contains("script-src 'self';", "style-src 'self' 'nonce-" + nonce(reply) + "';");
  }

  @ParameterizedTest
  @CsvSource({
    "/, self",
    "./app/, self",
    "http://127.0.0.1/, self",
    "//a.example/, none",
    "http://127.0.0.1.a.example/, none"
  })
  void onlyASameOriginBaseIsAllowed(String base, String allowed) {
    assertThat(serve(page("<base href=" + base + ">")).get("/").header(CSP))
        .endsWith("base-uri '" + allowed + "'");
    assertThat(site.get("/a.js").header(CSP)).endsWith("base-uri 'none'");
  }

  @Test
  void itAnswersDeepLinksAndPassesTheRestOnUntouched() {
    serve(page("page"))
        .text(
            "/other.html",
            response -> response.putHeader("Content-Type", "text/html").end("<script></script>"));
    for (String link :
        List.of(
            "/", "/index.html", "/orders/7?a=b.js", "/users/jo.doe", "/users/jo@a.com", "/v1.2")) {
      assertThat(site.get(link, HTML).text()).as(link).isEqualTo("page");
    }
    assertThat(site.get("/orders/7").text()).isEqualTo("page");
    assertThat(site.send(HttpMethod.HEAD, "/", null).header("Content-Length")).isEqualTo("4");
    assertThat(site.get("/other.html", HTML).text()).isEqualTo("<script></script>");
    assertThat(
            Stream.of(
                    site.get("/assets/gone.js", HTML),
                    site.get("/gone.js.map"),
                    site.get("/.well-known/a", HTML),
                    site.get("/api/typo", "Accept: application/json"),
                    site.get("/api/typo", "Accept: */*", "Sec-Fetch-Dest: empty"),
                    site.send(HttpMethod.POST, "/", null, HTML))
                .map(Reply::status))
        .containsOnly(404);
  }

  @Test
  void aFileOrAnIndexBesideThePageIsPassedOnAndSoIsAFetchOnPlainHttp() throws IOException {
    Samples.write(Files.createDirectory(directory.resolve("docs")).resolve("index.html"), "");
    Samples.write(directory.resolve("a b.parquet"), "");
    serve(page("page"));
    assertThat(
            Stream.of(
                    site.get("/docs/", HTML),
                    site.get("/a%20b.parquet", HTML),
                    site.get("/api/typo", "Referer: http://a/"))
                .map(Reply::status))
        .containsOnly(404);
    assertThat(Stream.of("/docs/a", "/%2Fetc", "/%00").map(path -> site.get(path, HTML).status()))
        .containsOnly(200);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      script-src 'self' 'strict-dynamic' | /a.js                 | 'nonce-
      script-src 'self' 'unsafe-inline'  | https://a.example/a.js | 'unsafe-inline' https://a.example
      """)
  void aScriptFileIsAllowedUnderAnyPolicy(String policy, String url, String added) {
    site.use(ContentSecurityPolicyHandler.create(ContentSecurityPolicy.parse(policy)));
    assertThat(serve(page("<script src=" + url + "></script>")).get("/").header(CSP))
        .contains(added);
  }

  @Test
  void aHashIsThatOfTheTextAsABrowserReadsIt() throws IOException {
    site.use(ContentSecurityPolicyHandler.create());
    Path file =
        Files.write(
            directory.resolve("a.html"),
            "<meta charset=iso-8859-1><script>'\u0080'</script><svg><style><![CDATA[a{}]]></style></svg>"
                .getBytes(ISO_8859_1));
    assertThat(serve(PageHandler.builder(file.toString()).hashes(true)).get("/").header(CSP))
        .contains(Source.sha256("'\u20ac'").toString(), Source.sha256("a{}").toString());
  }

  @Test
  void itWorksBelowAPath() {
    PageHandler page = page("page").build();
    Router inner = Router.router(Site.vertx());
    inner.route().handler(page);
    site.router.route("/a/*").handler(page);
    site.router.route("/b/*").subRouter(inner);
    assertThat(
            Stream.of("/a/", "/a/index.html", "/b/index.html", "/b/c")
                .map(path -> site.get(path).text()))
        .containsOnly("page");
    assertThat(site.get("/a/c/index.html").status()).isEqualTo(404);
  }

  @ParameterizedTest
  @CsvSource({
    "shift_jis, windows-31j,   shift_jis, \u2460",
    "gb2312,    GB18030,       gb2312,    \u9555",
    "euc-kr,    x-windows-949, euc-kr,    \ub620",
    "tis-620,   x-windows-874, tis-620,   \u2026",
    "macintosh, x-MacRoman,    macintosh, \u00e9",
    "utf-32,    UTF-8,         utf-8,     \u00e9",
    "utf-16,    UTF-8,         utf-8,     \u00e9"
  })
  void aCharsetsNameMeansWhatItDoesToABrowser(
      String declared, Charset real, String sent, String script) throws IOException {
    Path file =
        Files.writeString(
            directory.resolve("index.html"),
            "<meta charset=" + declared + "><script>" + script + "</script>",
            real);
    Reply reply = serve(PageHandler.builder(file.toString()).hashes(true)).get("/");
    assertThat(reply.header(CSP)).contains(Source.sha256(script).toString());
    assertThat(reply.header("Content-Type")).isEqualTo("text/html; charset=" + sent);
  }

  @Test
  void aScriptInSvgIsHashedAsText() {
    String html = "<svg><script>a&amp;b<![CDATA[&lt;]]></script></svg><script>c&amp;d</script>";
    assertThat(serve(page(html).hashes(true)).get("/").header(CSP))
        .contains(Source.sha256("a&b&lt;").toString(), Source.sha256("c&amp;d").toString());
  }

  @Test
  void hashesLeaveThePageAsItIsForACache() {
    String html =
        "<script>a('\u00e9')\r\n</script><style>b{}</style><script type=application/json>1</script><script src=c.js></script>";
    Reply reply = serve(page(html).hashes(true)).get("/");
    assertThat(reply.text()).isEqualTo(html);
    assertThat(reply.header(CSP))
        .contains(Source.sha256("a('\u00e9')\n").toString())
        .doesNotContain("nonce", Source.sha256("1").toString());
    assertThat(reply.header("Cache-Control")).startsWith("public");
    Reply again = site.get("/", "If-None-Match: " + reply.header("ETag"));
    assertThat(List.of(again.status(), again.header(CSP))).containsExactly(304, reply.header(CSP));
    assertThat(site.get("/", "If-None-Match: *").status()).isEqualTo(304);
    assertThat(logs.lines()).singleElement().asString().contains("'strict-dynamic' blocks");
  }

  @Test
  void eachVersionIsReadOnceAndWarnsWithItsLine() throws IOException {
    serve(page("<p>\n<a href='javascript:a()'>\n<b\n  onClick=a()>"));
    assertThat(logs.lines())
        .satisfiesExactly(
            line -> assertThat(line).contains("WARNING", "line 2", "href"),
            line -> assertThat(line).contains("line 4", "onclick"));
    Samples.write(directory.resolve("index.html"), "<b onload=a()>");
    assertThat(Stream.of(site.get("/"), site.get("/")).map(Reply::text))
        .containsOnly("<b onload=a()>");
    assertThat(logs.lines()).hasSize(3);
    Files.delete(directory.resolve("index.html"));
    assertThat(site.get("/").text()).isEqualTo("<b onload=a()>");
  }

  @Test
  void aFileInAJarIsFoundAndAMissingOneFailsTheStart() {
    site.use(PageHandler.create(Samples.WEBJARS + "swagger-ui/5.35.1/index.html"));
    assertThat(site.get("/").text()).contains("<script nonce=");
    assertThatThrownBy(() -> PageHandler.create("webroot/gone.html"))
        .hasMessageContainingAll("webroot/gone.html", "class path");
    assertThatThrownBy(() -> PageHandler.create(directory.toString()))
        .hasMessageContaining("directory");
  }

  private PageHandler.Builder page(String html) {
    return PageHandler.builder(Samples.write(directory.resolve("index.html"), html).toString());
  }

  private Site serve(PageHandler.Builder page) {
    return site.use(page.build());
  }

  private static String nonce(Reply reply) {
    return reply.header(CSP).replaceFirst(".*?'nonce-([^']+)'.*", "$1");
  }
}
