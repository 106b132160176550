/** Vert.x Web handlers for compression, policy headers and browser reports. */
module dev.cinch {
  requires transitive io.vertx.core;
  requires transitive io.vertx.web;
  requires com.fasterxml.jackson.core;
  requires com.github.benmanes.caffeine;
  requires io.netty.buffer;
  requires io.netty.codec.http;
  requires io.netty.codec.http2;
  requires io.netty.common;
  requires io.netty.handler;
  requires io.netty.transport;
  requires jdk.management;
  requires org.jsoup;
  requires static com.aayushatharva.brotli4j;
  requires static com.github.luben.zstd_jni;
  requires static jlibdeflate;
  requires static jzlib;
  requires static micrometer.core;
  requires static org.jspecify;

  exports dev.cinch.compression;
  exports dev.cinch.config;
  exports dev.cinch.csp;
  exports dev.cinch.headers;
  exports dev.cinch.http;
  exports dev.cinch.metrics;
  exports dev.cinch.permissions;
  exports dev.cinch.reporting;
}
