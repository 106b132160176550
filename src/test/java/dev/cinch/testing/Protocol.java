package dev.cinch.testing;

import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpVersion;

/** The ways a test client can talk to a test server. */
public enum Protocol {
  HTTP_1_0(HttpVersion.HTTP_1_0, false),
  HTTP_1_0_TLS(HttpVersion.HTTP_1_0, true),
  HTTP_1_1(HttpVersion.HTTP_1_1, false),
  HTTP_1_1_TLS(HttpVersion.HTTP_1_1, true),
  HTTP_2(HttpVersion.HTTP_2, false),
  HTTP_2_TLS(HttpVersion.HTTP_2, true);

  public final HttpVersion version;
  public final boolean tls;

  Protocol(HttpVersion version, boolean tls) {
    this.version = version;
    this.tls = tls;
  }

  public HttpServerOptions serverOptions() {
    HttpServerOptions options = new HttpServerOptions().setHost("127.0.0.1").setPort(0);
    return tls
        ? options
            .setSsl(true)
            .setUseAlpn(version == HttpVersion.HTTP_2)
            .setKeyCertOptions(Certificate.options())
        : options;
  }

  public HttpClient newClient(Vertx vertx) {
    HttpClientOptions options =
        new HttpClientOptions()
            .setProtocolVersion(version)
            .setHttp2ClearTextUpgrade(false)
            .setSsl(tls)
            .setUseAlpn(tls && version == HttpVersion.HTTP_2)
            .setTrustAll(true)
            .setVerifyHost(false);
    return (HttpClient) AnyVertx.call(Vertx.class, vertx, "createHttpClient", options);
  }
}
