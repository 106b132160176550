package dev.cinch.bench;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import com.aayushatharva.brotli4j.encoder.Encoder;
import com.fulcrumgenomics.jlibdeflate.LibdeflateCompressor;
import com.github.luben.zstd.ZstdCompressCtx;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Routes with no middleware, which call the fastest codec themselves, on the whole body. */
final class Limit {
  private static final ThreadLocal<LibdeflateCompressor> GZIP =
      ThreadLocal.withInitial(() -> new LibdeflateCompressor(6));
  private static final ThreadLocal<ZstdCompressCtx> ZSTD =
      ThreadLocal.withInitial(() -> new ZstdCompressCtx().setLevel(3));

  private Limit() {}

  static Handler<RoutingContext> fresh(Payload payload) {
    ThreadLocal<byte[]> scratch = ThreadLocal.withInitial(() -> new byte[2 * payload.bytes.length]);
    return ctx -> {
      byte[] body = payload.freshBytes();
      byte[] out = scratch.get();
      boolean zstd = ctx.request().getHeader(HttpHeaders.ACCEPT_ENCODING).contains("zstd");
      int length =
          zstd
              ? ZSTD.get().compress(out, body)
              : GZIP.get().gzipCompress(body, 0, body.length, out, 0, out.length);
      send(ctx, payload, zstd ? "zstd" : "gzip", Buffer.buffer(length).appendBytes(out, 0, length));
    };
  }

  /**
   * Sends bytes compressed beforehand; a tiny body goes out plain, as the route with no handler.
   */
  static Handler<RoutingContext> same(Payload payload) {
    if (payload == Payload.TINY) {
      return ctx -> payload.send(ctx.response());
    }
    if (payload != Payload.JQUERY) {
      return ctx -> ctx.fail(404);
    }
    Buffer body = Buffer.buffer(brotli(payload.bytes, 11));
    return ctx -> send(ctx, payload, "br", body);
  }

  static byte[] brotli(byte[] body, int quality) {
    Brotli4jLoader.ensureAvailability();
    try {
      return Encoder.compress(body, Encoder.Parameters.create(quality));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void send(RoutingContext ctx, Payload payload, String coding, Buffer body) {
    ctx.response()
        .putHeader(HttpHeaders.CONTENT_TYPE, payload.type)
        .putHeader(HttpHeaders.CONTENT_ENCODING, coding)
        .putHeader(HttpHeaders.VARY, HttpHeaders.ACCEPT_ENCODING)
        .end(body);
  }
}
