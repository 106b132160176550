package dev.cinch.bench;

import dev.cinch.testing.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** nginx and Caddy, which send every route's body from a file and compress it each time. */
final class FileServers {
  private static final Path HOME = Benchmark.WORK.resolve("file-servers");
  private static final Path SITE = HOME.resolve("site");
  private static final String NGINX =
      """
      load_module /usr/lib/nginx/modules/ngx_http_brotli_filter_module.so;
      load_module /usr/lib/nginx/modules/ngx_http_brotli_static_module.so;
      daemon off;
      master_process off;
      pid nginx-%1$d.pid;
      events {}
      http {
        access_log off;
        client_body_temp_path body;
        proxy_temp_path proxy;
        fastcgi_temp_path fastcgi;
        uwsgi_temp_path uwsgi;
        scgi_temp_path scgi;
        sendfile on;
        tcp_nopush on;
        keepalive_requests 100000000;
        types {}
        default_type text/javascript;
        gzip on;
        gzip_comp_level 6;
        gzip_types *;
        gzip_vary on;
        brotli on;
        brotli_comp_level 4;
        brotli_types *;
        brotli_static %3$s;
        server {
          listen 127.0.0.1:%1$d;
          listen 127.0.0.1:%2$d http2;
          root site;
        }
      }
      """;
  private static final String CADDY =
      """
      {
        admin off
        auto_https off
        servers {
          protocols h1 h2 h2c
        }
      }
      http://:%d {
        bind 127.0.0.1
        root * "%s"
        header Content-Type text/javascript
        encode zstd gzip
        file_server
      }
      """;

  private FileServers() {}

  static void prepare() throws IOException {
    for (String route : List.of("fresh", "same", "pieces", "worker")) {
      Path directory = Files.createDirectories(SITE.resolve(route));
      for (Payload payload : Payload.values()) {
        Files.write(directory.resolve(payload.name()), payload.bytes);
      }
    }
    Path files = Files.createDirectories(SITE.resolve("static"));
    Files.write(files.resolve("JQUERY.js"), Payload.JQUERY.bytes);
    Files.write(files.resolve("JQUERY.js.br"), Limit.brotli(Payload.JQUERY.bytes, 11));
  }

  static Server nginx(boolean precompressed) throws IOException {
    int port = Ports.free();
    int http2Port = Ports.free();
    Path settings =
        Files.writeString(
            HOME.resolve("nginx-" + precompressed + ".conf"),
            NGINX.formatted(port, http2Port, precompressed ? "on" : "off"));
    return new Server(
        List.of(
            "/usr/sbin/nginx", "-p", HOME.toString(), "-e", "stderr", "-c", settings.toString()),
        port,
        http2Port);
  }

  static Server caddy() throws IOException {
    int port = Ports.free();
    Path settings = Files.writeString(HOME.resolve("Caddyfile"), CADDY.formatted(port, SITE));
    return new Server(
        List.of(
            "env",
            "XDG_CONFIG_HOME=" + HOME,
            "XDG_DATA_HOME=" + HOME,
            "caddy",
            "run",
            "--config",
            settings.toString()),
        port,
        port);
  }
}
