package dev.cinch.bench;

import dev.cinch.testing.Forked;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a run of wrk or h2load measured. Both are pinned to the second core, with 16 requests at a
 * time.
 */
record Load(double rate, double bytesEach) {
  private static final List<String> UNITS = List.of("B", "KB", "MB", "GB");

  static Load ofWrk(String url, String accepted, int seconds, String... headers) {
    String output = wrk(url, accepted, 16, seconds, headers);
    Matcher total = find("(\\d+) requests in \\S+, ([\\d.]+)(\\w+) read", output);
    return new Load(
        Double.parseDouble(find("Requests/sec:\\s+([\\d.]+)", output).group(1)),
        Double.parseDouble(total.group(2))
            * Math.pow(1024, UNITS.indexOf(total.group(3)))
            / Long.parseLong(total.group(1)));
  }

  static Load ofH2load(String url, String accepted, int seconds) {
    String output =
        Forked.run(
            List.of(
                "taskset",
                "-c",
                "1",
                "h2load",
                "-c4",
                "-m4",
                "-D" + seconds,
                "-H",
                "accept-encoding: " + accepted,
                url));
    long succeeded = Long.parseLong(find("(\\d+) succeeded, 0 failed, 0 errored", output).group(1));
    return new Load(
        (double) succeeded / seconds,
        Double.parseDouble(find("\\((\\d+)\\) total", output).group(1)) / succeeded);
  }

  static String wrk(String url, String accepted, int connections, int seconds, String... headers) {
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

  private static Matcher find(String figure, String output) {
    Matcher found = Pattern.compile(figure).matcher(output);
    if (!found.find()) {
      throw new IllegalStateException("No " + figure + " in:\n" + output);
    }
    return found;
  }
}
