package dev.cinch.bench;

import dev.cinch.testing.Forked;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The servers that the benchmark compares. */
enum Contender {
  CINCH("Cinch"),
  BUILT_IN("Vert.x built-in"),
  JETTY("Jetty"),
  EXPRESS("Express"),
  LIMIT("The limit");

  final String title;

  Contender(String title) {
    this.title = title;
  }

  boolean isPeer() {
    return this != CINCH && this != LIMIT;
  }

  List<String> command() {
    return switch (this) {
      case JETTY -> java(JettyServer.class);
      case EXPRESS ->
          List.of(
              "node", Benchmark.WORK.resolve("server.js").toString(), Benchmark.FILES.toString());
      default -> java(VertxServer.class, name());
    };
  }

  /**
   * The heap is fixed and touched up front, so that a change in process memory is not its growth.
   */
  static List<String> java(Class<?> main, String... args) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Forked.java(),
                "-Xms512m",
                "-Xmx512m",
                "-XX:+AlwaysPreTouch",
                "-cp",
                Forked.classPath()));
    Stream.ofNullable(System.getProperty("bench.jvm"))
        .flatMap(flags -> Stream.of(flags.split(" ")))
        .forEach(command::add);
    command.add(main.getName());
    command.addAll(List.of(args));
    return command;
  }
}
