package dev.cinch.soak;

import dev.cinch.testing.Forked;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Runs {@link SoakRun} in a JVM with capped memory and Netty's leak detector at its strictest. */
public final class Soak {
  static final List<String> JVM_FLAGS =
      List.of(
          "-Xms384m",
          "-Xmx384m",
          "-XX:+AlwaysPreTouch",
          "-XX:MaxDirectMemorySize=192m",
          "-Dio.netty.leakDetection.level=paranoid",
          "-Dio.netty.leakDetection.targetRecords=0");

  private Soak() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of(Forked.java(), "-cp", Forked.classPath()));
    command.addAll(JVM_FLAGS);
    command.addAll(
        List.of(
            SoakRun.class.getName(),
            System.getProperty("soak.requests", "200000"),
            System.getProperty("soak.seed", "1")));
    Forked.watch(command, Duration.ofMinutes(30));
  }
}
