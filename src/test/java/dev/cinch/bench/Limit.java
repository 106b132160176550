package dev.cinch.bench;

import com.fulcrumgenomics.jlibdeflate.LibdeflateCompressor;
import com.github.luben.zstd.ZstdCompressCtx;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.RoutingContext;

/** Routes with no middleware, which call the fastest codec themselves on their one event loop. */
final class Limit {
  private static final LibdeflateCompressor GZIP = new LibdeflateCompressor(6);
  private static final ZstdCompressCtx ZSTD = new ZstdCompressCtx().setLevel(3);

  private Limit() {}

  static Handler<RoutingContext> fresh(Payload payload) {
    byte[] out = new byte[2 * payload.bytes.length];
    return ctx -> {
      byte[] body = payload.freshBytes();
      boolean zstd = ctx.request().getHeader(HttpHeaders.ACCEPT_ENCODING).contains("zstd");
      int length =
          zstd
              ? ZSTD.compress(out, body)
              : GZIP.gzipCompress(body, 0, body.length, out, 0, out.length);
      send(ctx, payload, zstd ? "zstd" : "gzip", Buffer.buffer(length).appendBytes(out, 0, length));
    };
  }

  private static void send(RoutingContext ctx, Payload payload, String coding, Buffer body) {
    ctx.response()
        .putHeader(HttpHeaders.CONTENT_TYPE, payload.type)
        .putHeader(HttpHeaders.CONTENT_ENCODING, coding)
        .putHeader(HttpHeaders.VARY, HttpHeaders.ACCEPT_ENCODING)
        .end(body);
  }
}
