package dev.cinch.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cinch.compression.Splices;
import dev.cinch.compression.internal.codec.OutputStreamCodec;
import dev.cinch.compression.internal.decide.AcceptEncoding;
import dev.cinch.compression.internal.decide.Rules;
import dev.cinch.compression.internal.decide.Tags;
import dev.cinch.compression.internal.dictionary.Dictionaries;
import dev.cinch.compression.internal.dictionary.Shared;
import dev.cinch.compression.internal.dictionary.UrlPattern;
import dev.cinch.config.Cinch;
import dev.cinch.csp.ContentSecurityPolicy;
import dev.cinch.headers.SecurityHeaders;
import dev.cinch.http.FieldLists;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Events;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.path.PathIndex;
import dev.cinch.internal.path.PathPattern;
import dev.cinch.internal.path.RequestPath;
import dev.cinch.permissions.PermissionsPolicy;
import dev.cinch.reporting.Deliveries;
import dev.cinch.reporting.NetworkErrorLogging;
import dev.cinch.reporting.ReportTo;
import dev.cinch.reporting.ReportingEndpoints;
import dev.cinch.testing.Mutations;
import dev.cinch.testing.Samples;
import dev.cinch.testing.Site;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.internal.net.RFC3986;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import java.nio.charset.Charset;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Every parser that we wrote, with a valid input and what must hold for any other. */
public enum Parsers {
  ACCEPT_ENCODING(
      "gzip;q=0.5, br, identity;0, *;q=0",
      text -> assertThat(AcceptEncoding.parse(text + ",gzip;q=0").weight("gzip")).isZero()),
  FIELD_LIST(
      "a, \"b,\\\"c\", d",
      text ->
          FieldLists.split(text)
              .forEach(member -> assertThat(FieldLists.split(member)).containsExactly(member))),
  CONDITIONS("W/\"a--gzip\", \"b--dcb-0123456789ab\", c--br", Parsers::conditions),
  AVAILABLE_DICTIONARY(
      ":pZGm1Av0IEBKARczz7exkNYsZb8LzaMrV7J32a2fFG4=:",
      text ->
          assertThat(Dictionaries.available(field("available-dictionary", text)))
              .matches(hash -> hash == null || hash.length() == 64)),
  URL_PATTERN(
      "/assets/app-*.js",
      text ->
          orRefused(
              () ->
                  assertThat(new UrlPattern(text).matches(Syntax.trim(text).replace("*", "x")))
                      .isTrue())),
  REQUEST_PATH("/a;x/..b%2F%5Cc%252F./caf%C3%A9/", Parsers::requestPath),
  RULE_PATH("/caf\u00e9 x/:id::integer/{name}.json*", text -> orRefused(() -> rulePath(text))),
  SIZE("1.5 MiB", text -> orRefused(() -> assertThat(Checks.size("size", text)).isNotNegative())),
  CSP(
      "script-src 'nonce' 'sha256-Ab=' https://*.a.example:*/p data:; sandbox allow-forms; report-uri /r; trusted-types a",
      text ->
          Mutations.roundTripsOrRefuses(
              policy -> linted(ContentSecurityPolicy.parse(policy)), text)),
  PERMISSIONS(
      "camera=(self \"https://*.a.example:8443\");report-to=main, usb=*",
      text -> Mutations.roundTripsOrRefuses(PermissionsPolicy::parse, text)),
  SECURITY_HEADERS(
      "Strict-Transport-Security: max-age=1; includeSubDomains\nCross-Origin-Opener-Policy: same-origin; report-to=\"a\"\nReferrer-Policy: origin, no-referrer\nServer:\nIntegrity-Policy: blocked-destinations=(script), endpoints=(a)",
      text ->
          Mutations.roundTripsOrRefuses(
              lines ->
                  SecurityHeaders.parse(lines.replace("|", "\n")).toString().replace("\n", "|"),
              text)),
  ENDPOINTS(
      "default=\"https://a.example/r\", csp=\"/r\"",
      text -> Mutations.roundTripsOrRefuses(ReportingEndpoints::parse, text)),
  REPORT_TO(
      "{\"group\":\"a\",\"max_age\":1,\"endpoints\":[{\"url\":\"/r\",\"weight\":1}]}",
      text -> Mutations.roundTripsOrRefuses(ReportTo::parse, text)),
  NEL(
      "{\"report_to\":\"a\",\"max_age\":1,\"failure_fraction\":0.5,\"request_headers\":[\"a\"]}",
      text -> Mutations.roundTripsOrRefuses(NetworkErrorLogging::parse, text)),
  REPORTS(
      "[{\"type\":\"csp-violation\",\"age\":1,\"body\":{\"effectiveDirective\":\"img-src\",\"blockedURL\":\"https://a.example:1/b?c\",\"lineNumber\":1,\"a\":[null,1.5]}},{\"csp-report\":{\"violated-directive\":\"a b\"}}]",
      text -> orRefused(() -> Deliveries.read(text.getBytes(ISO_8859_1)))),
  DEFLATE(
      new String(Splices.deflate(Samples.text(1, 300).getBytes(UTF_8), 6, 0), ISO_8859_1),
      text -> Splices.check(text.getBytes(ISO_8859_1))),
  CONFIGURATION(
      "{\"compression\":{\"codings\":\"gzip\",\"gzip\":{\"level\":1},\"threshold\":\"1kb\"},\"contentSecurityPolicy\":{\"preset\":\"strict\",\"directives\":{\"imgSrc\":[\"a\"]}},"
          + "\"permissionsPolicy\":{\"features\":{\"usb\":\"*\"}},\"reportingEndpoints\":{\"a\":\"/r\"},\"collector\":{\"path\":\"/r\",\"allowOrigins\":\"*\"}}",
      Parsers::configuration);

  private static Supplier<Vertx> vertx = Site::vertx;

  final String valid;
  private final Consumer<String> check;

  Parsers(String valid, Consumer<String> check) {
    this.valid = valid;
    this.check = check;
  }

  /** Loads the classes before the clock of the first input starts. */
  public static void fuzzerInitialize() {
    Vertx own = Vertx.vertx();
    vertx = () -> own;
    fuzzerTestOneInput(valueOf(System.getProperty("parser")).validBytes());
  }

  /** Jazzer's entry point. */
  public static void fuzzerTestOneInput(byte[] input) {
    Parsers parser = valueOf(System.getProperty("parser"));
    parser.check(new String(input, parser.charset()));
  }

  byte[] validBytes() {
    return valid.getBytes(charset());
  }

  /** A parser of bytes gets each as one character. */
  private Charset charset() {
    return this == REPORTS || this == DEFLATE ? ISO_8859_1 : UTF_8;
  }

  void check(String text) {
    check.accept(text);
  }

  private static void orRefused(Runnable parse) {
    try {
      parse.run();
    } catch (IllegalArgumentException refused) {
      assertThat(refused).message().isNotBlank();
    }
  }

  private static ContentSecurityPolicy linted(ContentSecurityPolicy policy) {
    policy.lint();
    return policy;
  }

  /** Vert.x's own reading of a file's path is the judge. */
  private static void requestPath(String text) {
    String routed;
    String file;
    try {
      routed = RFC3986.normalizePath(text);
      file =
          RFC3986.removeDotSegments(RFC3986.decodeURIComponent(routed, false).replace('\\', '/'));
    } catch (IllegalArgumentException refusedByVertx) {
      return;
    }
    PathIndex<Boolean> rules = new PathIndex<>(false, Boolean::logicalOr);
    rules.add(PathPattern.parse("/a/*"), true);
    RequestPath path = new RequestPath(routed);
    List<Boolean> found = rules.find(path);
    assertThat(path.isUnreadable() || !file.startsWith("/a/") || found.contains(true)).isTrue();
  }

  /** The trie and the regular expressions match the same paths. */
  private static void rulePath(String text) {
    PathPattern pattern = PathPattern.parse(text);
    PathIndex<Boolean> rules = new PathIndex<>(false, Boolean::logicalOr);
    rules.add(pattern, true);
    if (pattern.types().size() < 5) {
      String filled = pattern.shape().replace('\uFFFE', '7');
      for (String path :
          List.of(
              filled,
              filled + "/",
              filled + "/x",
              filled + "x",
              filled.substring(0, filled.length() - 1))) {
        assertThat(rules.at(path))
            .as(path)
            .isEqualTo(path.matches(String.join("", pattern.encodedPieces())));
      }
    }
  }

  private static void conditions(String text) {
    MultiMap request = field("if-none-match", text);
    String sent = request.get("if-none-match");
    Rules rules =
        new Rules(
            List.of(new OutputStreamCodec("gzip", out -> out)),
            false,
            false,
            null,
            null,
            0,
            null,
            null,
            null,
            Long.MAX_VALUE,
            Tags.Mode.SUFFIX,
            false,
            Dictionaries.NONE.with(new Shared(null, null, "")),
            false,
            null,
            Events.NONE);
    new Tags()
        .prepare(
            request.set("if-match", sent).set("if-range", sent),
            HttpMethod.GET,
            rules,
            AcceptEncoding.parse("gzip, dcb"),
            "0123456789ab");
    assertThat(request.get("if-none-match").length()).isLessThanOrEqualTo(sent.length());
  }

  private static void configuration(String text) {
    JsonObject config;
    try {
      config = new JsonObject(text);
    } catch (RuntimeException notJson) {
      return;
    }
    // Those would have it read whatever paths the fuzzer makes up.
    if (!config.encode().matches("(?is).*(deltas|dictionaries|page).*")) {
      orRefused(() -> Cinch.mount(vertx.get(), Router.router(vertx.get()), config));
    }
  }

  /** What a server would let through of the text. */
  private static MultiMap field(String name, String text) {
    return MultiMap.caseInsensitiveMultiMap()
        .add(name, text.replaceAll("[^ -~\\x80-\\xff]", "").strip());
  }
}
