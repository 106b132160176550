package dev.cinch.bench;

import dev.cinch.testing.Forked;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The servers that the benchmark compares. */
enum Contender {
  CINCH("Cinch"),
  BUILT_IN("Vert.x built-in"),
  JETTY("Jetty"),
  EXPRESS("Express"),
  NGINX("nginx"),
  CADDY("Caddy"),
  LIMIT("The limit"),
  NGINX_PRECOMPRESSED(LIMIT),
  QUARKUS_CINCH(CINCH),
  QUARKUS_BUILT_IN(BUILT_IN);

  static final List<Contender> COLUMNS =
      Stream.of(values()).filter(each -> each.column == each).toList();

  final String title;

  /** The one in whose place it stands in the table. */
  final Contender column;

  Contender(String title) {
    this.title = title;
    this.column = this;
  }

  Contender(Contender column) {
    this.title = column.title;
    this.column = column;
  }

  boolean isPeer() {
    return column != CINCH && column != LIMIT;
  }

  /** Tells whether it compiles as it runs, and so has to be warmed up. */
  boolean hasJit() {
    return this != NGINX && this != NGINX_PRECOMPRESSED && this != CADDY;
  }

  Server start() throws IOException {
    return switch (this) {
      case JETTY -> new Server(java(JettyServer.class));
      case EXPRESS ->
          new Server(
              List.of(
                  "node",
                  Benchmark.WORK.resolve("server.js").toString(),
                  Benchmark.FILES.toString()));
      case NGINX, NGINX_PRECOMPRESSED -> FileServers.nginx(this == NGINX_PRECOMPRESSED);
      case CADDY -> FileServers.caddy();
      case QUARKUS_CINCH, QUARKUS_BUILT_IN -> QuarkusExample.start(this == QUARKUS_CINCH);
      case CINCH, BUILT_IN, LIMIT -> new Server(command());
    };
  }

  /** Returns the command of one of the three Vert.x servers. */
  List<String> command() {
    return java(VertxServer.class, name());
  }

  static List<String> java(Class<?> main, String... args) {
    List<String> command = java("-cp", Forked.classPath(), main.getName());
    command.addAll(List.of(args));
    return command;
  }

  /**
   * The heap is fixed and touched up front, so that a change in process memory is not its growth.
   */
  static List<String> java(String... args) {
    List<String> command =
        new ArrayList<>(List.of(Forked.java(), "-Xms512m", "-Xmx512m", "-XX:+AlwaysPreTouch"));
    Stream.ofNullable(System.getProperty("bench.jvm"))
        .flatMap(flags -> Stream.of(flags.split(" ")))
        .forEach(command::add);
    command.addAll(List.of(args));
    return command;
  }
}
