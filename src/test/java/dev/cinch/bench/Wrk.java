package dev.cinch.bench;

import dev.cinch.testing.Forked;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Load from wrk, pinned to the second core. */
final class Wrk {
  private static final Pattern RATE = Pattern.compile("Requests/sec:\\s+([\\d.]+)");

  private Wrk() {}

  static double rate(String url, String accepted, int seconds, String... headers) {
    return Double.parseDouble(find(RATE, run(url, accepted, 16, seconds, headers)).group(1));
  }

  static String run(String url, String accepted, int connections, int seconds, String... headers) {
    List<String> command =
        new ArrayList<>(
            List.of(
                "taskset",
                "-c",
                "1",
                "wrk",
                "-t1",
                "-c" + connections,
                "-d" + seconds + "s",
                "--timeout",
                "30s",
                "-H",
                "Accept-Encoding: " + accepted,
                url));
    Stream.of(headers).forEach(header -> command.addAll(List.of("-H", header)));
    String output = Forked.run(command);
    if (output.contains("Non-2xx") || output.contains("Socket errors")) {
      throw new IllegalStateException("Requests failed:\n" + output);
    }
    return output;
  }

  private static Matcher find(Pattern figure, String output) {
    Matcher found = figure.matcher(output);
    if (!found.find()) {
      throw new IllegalStateException("No figure in:\n" + output);
    }
    return found;
  }
}
