package dev.cinch.internal.path;

import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A request's path, with each of the ways in which a later handler may read it.
 *
 * <ul>
 *   <li>Vert.x's router divides it at its slashes, and decodes the segments.
 *   <li>{@code StaticHandler} decodes what follows its route's path, and then divides that at
 *       slashes and backslashes.
 *   <li>Quarkus REST and servlets drop matrix parameters, and Quarkus REST then decodes it again.
 * </ul>
 */
public final class RequestPath {
  // Each segment that a handler of files would read otherwise makes for one more reading.
  private static final int MAX_ODD_SEGMENTS = 8;
  private static final Pattern OUR_MARK =
      Pattern.compile("(?i)%EF%BF%BF|\u00ef\u00bf\u00bf|" + PathText.INNER_SLASH);
  private static final Pattern DOT = Pattern.compile("(?i)/(?:\\.|%2e){1,2}(?:/|\\z)");
  private static final Pattern ESCAPE = Pattern.compile("%(?:%|\\p{XDigit}{2})");
  private static final Pattern MATRIX = Pattern.compile(";[^/]*");
  private static final Pattern PARENT = Pattern.compile("/\\.\\.(?:/|\\z)");

  // A browser writes none of these, and a route that has the usual form does not match them.
  private static final Pattern UNUSUAL_ESCAPE =
      Pattern.compile("%(?=2[146-9A-C]|3[ABD]|40|[a-f]|.[a-f])");

  private final String mountPoint;
  private final String path;
  private final List<Integer> cuts;
  private @Nullable List<String> readings;

  /**
   * @param path as the router has normalized it
   */
  public RequestPath(String path) {
    this("", path, List.of());
  }

  private RequestPath(String mountPoint, String path, List<Integer> cuts) {
    this.mountPoint = mountPoint;
    this.path = path.startsWith("/") ? path : "/" + path;
    this.cuts = cuts;
  }

  /**
   * Returns the path below the router that is handling the request.
   *
   * @throws IllegalArgumentException if it has a malformed escape
   */
  public static RequestPath of(RoutingContext ctx) {
    return below(ctx, "");
  }

  /** As {@link #of}, less a route's own prefix, which has no slash at its end. */
  public static RequestPath below(RoutingContext ctx, String prefix) {
    String root = mountPoint(ctx) + prefix;
    String whole = ctx.normalizedPath();
    return whole.startsWith(root) && !root.isEmpty()
        ? new RequestPath(root, whole.substring(root.length()), List.of(0))
        : new RequestPath(whole);
  }

  /** Returns the path of the router that is handling the request, with no slash at its end. */
  public static String mountPoint(RoutingContext ctx) {
    String point = Objects.requireNonNullElse(ctx.mountPoint(), "");
    return point.endsWith("/") ? point.substring(0, point.length() - 1) : point;
  }

  /**
   * Returns the path as a browser matches it against a dictionary's pattern. It is empty, and
   * matches none, if dots could lead a handler to a resource that the pattern does not cover.
   */
  public static String asSent(HttpServerRequest request) {
    String sent = Objects.requireNonNullElse(request.path(), "");
    return new RequestPath(sent).isUnreadable() ? "" : sent;
  }

  /** Tells whether it came with a dot segment, which a route that does not normalize sees. */
  public static boolean wasSentWithDots(HttpServerRequest request) {
    String sent = Objects.requireNonNullElse(request.path(), "");
    return (sent.contains("/.") || sent.contains("..") || sent.indexOf('%') >= 0)
        && (DOT.matcher(sent).find() || climbs(PathText.decode(sent)));
  }

  /** Returns the decoded path of the file that the request would name, for its extension. */
  public static String asFile(HttpServerRequest request) {
    String sent = Objects.requireNonNullElse(request.path(), "");
    return sent.indexOf('%') < 0 ? sent : asFiles(PathText.decode(sent));
  }

  /** Returns it as the router has it, still encoded. */
  public String encoded() {
    return path;
  }

  /**
   * Tells whether it could name any resource at all. {@code StaticHandler} follows a parent segment
   * that the router has not seen, and may then cut its route's length off the result. It also loses
   * characters from a path that has both escapes and bytes outside ASCII.
   */
  public boolean isUnreadable() {
    if (!isPlain(path) || !isPlain(mountPoint)) {
      String whole = mountPoint + path;
      if (isGarbledByDecoding(whole)
          || isGarbledByDecoding(PathText.decode(whole).replace(PathText.INNER_SLASH, '/'))
          || OUR_MARK.matcher(whole).find()
          || climbs(PathText.decode(mountPoint))
          || spellings().stream()
              .anyMatch(each -> oddSegmentEnds(each).size() > MAX_ODD_SEGMENTS)) {
        return true;
      }
    }
    return readings().stream().anyMatch(RequestPath::climbs);
  }

  /** Tells whether some handler would take it for this decoded path, or for that with a slash. */
  public boolean mayName(String decoded) {
    String wanted = PathText.fold(decoded);
    for (String reading : readings()) {
      String folded = PathText.fold(reading);
      if (folded.equals(wanted) || folded.equals(wanted + "/")) {
        return true;
      }
    }
    return false;
  }

  /** Returns it for a router whose routes hand what follows these starts to a handler of files. */
  public RequestPath cutAfter(List<Pattern> starts) {
    if (starts.isEmpty()) {
      return this;
    }
    List<Integer> all = new ArrayList<>(cuts);
    starts.stream()
        .map(start -> start.matcher(path))
        .filter(Matcher::lookingAt)
        .map(Matcher::end)
        .distinct()
        .forEach(all::add);
    return new RequestPath(mountPoint, path, all);
  }

  /** Returns the decoded paths that it may stand for, the router's first. */
  List<String> readings() {
    List<String> known = readings;
    if (known == null) {
      known = isPlain(path) && cuts.isEmpty() ? List.of(path) : findReadings();
      readings = known;
    }
    return known;
  }

  private List<String> findReadings() {
    Set<String> found = new LinkedHashSet<>();
    for (String spelling : isPlain(path) ? List.<String>of() : spellings()) {
      found.add(spelling);
      found.add(asFiles(spelling));
      // A route may take any number of segments, before a handler of files gets the rest.
      oddSegmentEnds(spelling)
          .forEach(
              end ->
                  found.add(
                      spelling.substring(0, end)
                          + (end == spelling.length() ? "" : asFiles(spelling.substring(end)))));
    }
    found.add(
        PathText.decode(
            path.indexOf('%') < 0 ? path : UNUSUAL_ESCAPE.matcher(path).replaceAll("%25")));
    cuts.forEach(cut -> addReadingsAfter(cut, found));
    return List.copyOf(found);
  }

  private void addReadingsAfter(int cut, Set<String> found) {
    String start = path.substring(0, cut);
    if (cut < path.length() && path.charAt(cut) != '/') {
      // To a handler on the route /static*, the path /statica is /static/a.
      found.addAll(new RequestPath(start + "/" + path.substring(cut)).readings());
    }
    if (!isPlain(mountPoint + start) && VertxBridge.INSTANCE.release().miscutsMountPoints()) {
      String whole = asFiles(PathText.decode(mountPoint + path));
      int length = mountPoint.length() + cut;
      if (length <= whole.length()) {
        found.add(PathText.decode(start) + asFiles(whole.substring(length)));
      }
    }
  }

  private static List<Integer> oddSegmentEnds(String decoded) {
    List<Integer> ends = new ArrayList<>();
    for (int start = 0; start < decoded.length() && ends.size() <= MAX_ODD_SEGMENTS; ) {
      int slash = decoded.indexOf('/', start + 1);
      int end = slash < 0 ? decoded.length() : slash;
      String segment = decoded.substring(start, end);
      if (!asFiles(segment).equals(segment)) {
        ends.add(end);
      }
      start = end;
    }
    return ends;
  }

  /** Vert.x 5.2 decodes what follows a route's star twice, so this is asked of both forms. */
  private static boolean isGarbledByDecoding(String path) {
    return !PathText.isAscii(path) && ESCAPE.matcher(path).find();
  }

  private static boolean climbs(String decoded) {
    return decoded.contains("..") && PARENT.matcher(asFiles(decoded)).find();
  }

  /** Returns it decoded, and also without matrix parameters, and decoded twice. */
  private List<String> spellings() {
    List<String> spellings = new ArrayList<>(List.of(PathText.decode(PathText.asUtf8(path))));
    if (!PathText.isAscii(path)) {
      spellings.add(PathText.decode(path));
    }
    if (path.indexOf(';') >= 0) {
      spellings.add(PathText.decode(MATRIX.matcher(path).replaceAll("")));
    }
    for (String once : List.copyOf(spellings)) {
      if (once.indexOf('%') >= 0) {
        spellings.add(PathText.decode(once));
      }
    }
    return spellings;
  }

  private static boolean isPlain(String path) {
    for (int at = 0; at < path.length(); at++) {
      char character = path.charAt(at);
      if (character == '%'
          || character == '\\'
          || character == ';'
          || character > 0x7f
          || (character == '.' && at > 0 && path.charAt(at - 1) == '/')) {
        return false;
      }
    }
    return true;
  }

  /** Divides at every kind of slash, and drops empty segments and single dots. */
  private static String asFiles(String decoded) {
    StringBuilder files = new StringBuilder(decoded.length());
    String[] names = decoded.replace(PathText.INNER_SLASH, '/').replace('\\', '/').split("/", -1);
    boolean isDirectory = true;
    for (String name : names) {
      isDirectory = name.isEmpty() || name.equals(".");
      if (!isDirectory) {
        files.append('/').append(name);
      }
    }
    return isDirectory ? files + "/" : files.toString();
  }
}
