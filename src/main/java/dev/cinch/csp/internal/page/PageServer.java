package dev.cinch.csp.internal.page;

import dev.cinch.csp.PageHandler;
import dev.cinch.csp.Source;
import dev.cinch.csp.internal.Additions;
import dev.cinch.csp.internal.CspHeader;
import dev.cinch.csp.internal.Nonces;
import dev.cinch.csp.internal.SourceGrammar;
import dev.cinch.headers.internal.PolicyHeaders;
import dev.cinch.http.FieldLists;
import dev.cinch.internal.Brotli4j;
import dev.cinch.internal.Forwarded;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.net.HostAndPort;
import io.vertx.ext.web.RoutingContext;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;

/** Answers with a page, and has the response's policies allow what the page holds. */
public final class PageServer implements PageHandler {
  private final PageFile file;
  private final boolean byHashes;
  private final AtomicBoolean warned = new AtomicBoolean();

  public PageServer(PageFile file, boolean byHashes) {
    Brotli4j.load();
    this.file = file;
    this.byHashes = byHashes;
  }

  @Override
  public void handle(RoutingContext ctx) {
    if (!answers(ctx)) {
      ctx.next();
      return;
    }
    CompletableFuture<Page> page = file.current(VertxBridge.INSTANCE.fileExecutor(ctx.vertx()));
    if (page.isDone()) {
      send(ctx, page.join());
    } else {
      Future.fromCompletionStage(page, ctx.vertx().getOrCreateContext())
          .onSuccess(read -> send(ctx, read))
          .onFailure(ctx::fail);
    }
  }

  /** Tells whether the request is for the page. */
  public boolean answers(RoutingContext ctx) {
    return DeepLinks.wantsThePage(ctx, file);
  }

  /** Blocks. Sets the head, and returns the body for a servlet to write. */
  public Buffer render(RoutingContext ctx) {
    return prepare(ctx, file.current(Runnable::run).join());
  }

  private void send(RoutingContext ctx, Page page) {
    Buffer body = prepare(ctx, page);
    HttpServerResponse response = ctx.response();
    if (response.getStatusCode() == 304) {
      response.end();
    } else if (ctx.request().method().equals(HttpMethod.HEAD)) {
      response.putHeader(HttpHeaders.CONTENT_LENGTH, Integer.toString(body.length())).end();
    } else {
      response.end(body);
    }
    warnOfBlockedScripts(response.headers(), page);
  }

  private Buffer prepare(RoutingContext ctx, Page page) {
    if (page.base() != null && isSameOrigin(page.base(), ctx.request())) {
      Additions.allow(ctx, "base-uri", List.of(Source.SELF.toString()));
    }
    if (byHashes && isHeld(ctx, page)) {
      asItIs(ctx, page);
      ctx.response().setStatusCode(304);
      return Buffer.buffer();
    }
    ctx.response().putHeader(HttpHeaders.CONTENT_TYPE, page.contentType());
    return byHashes ? asItIs(ctx, page) : withNonce(ctx, page);
  }

  private static Buffer withNonce(RoutingContext ctx, Page page) {
    page.needs().forEach((directive, needs) -> allow(ctx, directive, needs));
    MultiMap headers = ctx.response().headers();
    // A cache would hand one nonce to everyone. no-store would also cost the back button its speed.
    if (!FieldLists.contains(headers, HttpHeaders.CACHE_CONTROL, "no-store")) {
      headers.set(HttpHeaders.CACHE_CONTROL, "private, no-cache");
    }
    return page.withNonce(Nonces.of(ctx));
  }

  private static void allow(RoutingContext ctx, String directive, Page.Needs needs) {
    boolean ownFilesAlone = !needs.inline() && needs.origins().isEmpty();
    Additions.allowWhere(
        ctx,
        directive,
        List.of(SourceGrammar.NONCE),
        present ->
            !ownFilesAlone || !present.contains("'self'") || present.contains("'strict-dynamic'"));
    // Beside 'unsafe-inline' the nonce has had to stay out.
    Additions.allowWhere(
        ctx, directive, needs.origins(), present -> !present.contains(SourceGrammar.NONCE));
  }

  private static Buffer asItIs(RoutingContext ctx, Page page) {
    page.hashes().forEach((directive, hashes) -> Additions.allow(ctx, directive, hashes));
    Additions.of(PolicyHeaders.of(ctx)).markAsShared();
    MultiMap headers = ctx.response().headers().set(HttpHeaders.ETAG, page.tag());
    if (!headers.contains(HttpHeaders.CACHE_CONTROL)) {
      headers.set(HttpHeaders.CACHE_CONTROL, "public, no-cache");
    }
    return page.original();
  }

  private static boolean isHeld(RoutingContext ctx, Page page) {
    return FieldLists.members(ctx.request().headers(), HttpHeaders.IF_NONE_MATCH).stream()
        .anyMatch(held -> held.equals("*") || held.endsWith(page.tag()));
  }

  private void warnOfBlockedScripts(MultiMap headers, Page page) {
    if (byHashes
        && page.hasUnhashedScript()
        && String.join(",", headers.getAll(CspHeader.ENFORCED)).contains("'strict-dynamic'")
        && warned.compareAndSet(false, true)) {
      System.getLogger("dev.cinch.csp")
          .log(
              Level.WARNING,
              Syntax.printable(file.simpleName())
                  + " loads a script that 'strict-dynamic' blocks without a nonce; give the tag an integrity, or use script-src 'self'");
    }
  }

  private static boolean isSameOrigin(String url, HttpServerRequest request) {
    if (!PageReader.isForeign(url)) {
      return true;
    }
    // The scheme and the port are for 'self' to judge, since a proxy may hide them from us.
    HostAndPort authority = Forwarded.authority(request);
    return authority != null
        && url.matches("(?is)(https?:)?//" + Pattern.quote(authority.host()) + "([:/?#].*)?");
  }
}
