package dev.cinch.testing;

import static dev.cinch.testing.Waiting.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;

/** A real nginx or Caddy on loopback, in front of a site. */
public final class ReverseProxy implements AutoCloseable {
  public enum Kind {
    /** With a cache, and otherwise at its defaults: it speaks HTTP/1.0 to the site, and buffers. */
    NGINX,
    /** With its own compression on. */
    CADDY
  }

  private static final String NGINX =
      """
      daemon off;
      master_process off;
      pid nginx.pid;
      events {}
      http {
        access_log off;
        client_body_temp_path body;
        proxy_temp_path proxy;
        fastcgi_temp_path fastcgi;
        uwsgi_temp_path uwsgi;
        scgi_temp_path scgi;
        proxy_cache_path cache keys_zone=site:1m;
        server {
          listen 127.0.0.1:%d;
          location / {
            proxy_pass http://127.0.0.1:%d;
            proxy_cache site;
            add_header X-Cache $upstream_cache_status always;
          }
        }
      }
      """;
  private static final String CADDY =
      """
      {
        admin off
        auto_https off
      }
      http://:%d {
        bind 127.0.0.1
        encode zstd gzip
        reverse_proxy 127.0.0.1:%d
      }
      """;

  private final Process process;
  private final int port;

  public ReverseProxy(Kind kind, Site site, Path directory) throws IOException {
    File program = Programs.require(kind.name().toLowerCase(Locale.ROOT));
    port = Ports.free();
    String settings = (kind == Kind.NGINX ? NGINX : CADDY).formatted(port, site.port());
    String file = Samples.write(directory.resolve("settings"), settings).toString();
    process =
        kind == Kind.NGINX
            ? Programs.start(
                directory, program, "-p", directory.toString(), "-e", "stderr", "-c", file)
            : Programs.start(directory, program, "run", "--adapter", "caddyfile", "--config", file);
    eventually("it listens, or has stopped", () -> !process.isAlive() || Ports.listens(port));
    assertThat(process.isAlive()).as(Files.readString(directory.resolve("output.log"))).isTrue();
  }

  public int port() {
    return port;
  }

  @Override
  public void close() {
    Programs.stop(process);
  }
}
