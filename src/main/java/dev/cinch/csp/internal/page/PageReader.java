package dev.cinch.csp.internal.page;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.cinch.internal.Checks;
import dev.cinch.internal.Digests;
import dev.cinch.internal.Syntax;
import io.vertx.core.buffer.Buffer;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Attribute;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;
import org.jspecify.annotations.Nullable;

/** Finds, with an HTML parser, where a page needs the nonce and what no nonce can allow. */
public final class PageReader {
  private static final Logger LOG = System.getLogger("dev.cinch.csp");
  private static final String UTF8_BOM = "\u00ef\u00bb\u00bf";
  private static final int MAX_WARNINGS = 20;
  private static final Pattern NONCE_ATTRIBUTE =
      Pattern.compile("(?i)nonce(\\s*=\\s*(\"[^\"]*\"|'[^']*'|[^\\s>]*))?");
  private static final Pattern FOREIGN =
      Pattern.compile("(?is)\\s*([a-z][a-z0-9+.-]*:|[/\\\\]{2}).*");

  private static final Pattern ORIGIN =
      Pattern.compile("(?i)(https?:)?//[a-z0-9-]+(\\.[a-z0-9-]+)+(:\\d+)?(?=[/?#]|$)");

  /** Replaces a range of the bytes by the nonce, between two texts. */
  private record Edit(int start, int end, String before, String after) {}

  // One character for each byte, so that the parser's positions are those of the file.
  private final String source;
  private final Document document;
  private final List<Edit> edits = new ArrayList<>();
  private final Map<String, Page.Needs> needs = new TreeMap<>();

  private PageReader(byte[] html) {
    this.source = new String(html, ISO_8859_1);
    String withoutBom =
        source.startsWith(UTF8_BOM) ? "   " + source.substring(UTF8_BOM.length()) : source;
    this.document =
        Jsoup.parse(withoutBom, org.jsoup.parser.Parser.htmlParser().setTrackPosition(true));
  }

  public static Page read(String name, byte[] html, @Nullable String placeholder) {
    PageReader reader = new PageReader(html);
    if (reader.source.matches("(?s)(\u00ff\u00fe|\u00fe\u00ff).*")) {
      throw Checks.refuse(name, "is in UTF-16; save it as UTF-8");
    }
    reader.document.getAllElements().forEach(reader::giveNonce);
    if (placeholder != null) {
      reader.replace(name, placeholder);
    }
    reader.document.getAllElements().stream()
        .flatMap(PageReader::hopeless)
        .limit(MAX_WARNINGS)
        .forEach(problem -> LOG.log(Level.WARNING, Syntax.printable(name + ", " + problem)));
    PageText text = new PageText(html);
    Document decoded = text.document();
    Element base = decoded.selectFirst("base[href]");
    return new Page(
        Buffer.buffer(html),
        "text/html; charset=" + text.charsetName(),
        '"' + HexFormat.of().formatHex(Digests.sha256().digest(html), 0, 12) + '"',
        reader.pieces(),
        reader.needs,
        Map.of("script-src", text.hashes("script"), "style-src", text.hashes("style")),
        base == null ? null : base.attr("href").strip(),
        decoded.selectFirst("script[src]:not([integrity])") != null);
  }

  static boolean isForeign(String url) {
    return FOREIGN.matcher(url).matches();
  }

  private void giveNonce(Element element) {
    String directive = directiveOf(element);
    // Vite reads the nonce for its lazy chunks from that meta element.
    if (directive == null && !element.is("meta[property=csp-nonce]")) {
      return;
    }
    String url = element.hasAttr("src") ? element.attr("src") : element.attr("href");
    if (directive != null && !isData(element)) {
      Matcher origin = ORIGIN.matcher(url.strip());
      List<String> origins =
          origin.lookingAt()
              ? List.of(origin.group().replaceFirst("^//", "").toLowerCase(Locale.ROOT))
              : List.of();
      needs.merge(
          directive,
          new Page.Needs(url.isEmpty() || (origins.isEmpty() && isForeign(url)), origins),
          Page.Needs::and);
    }
    Attribute present = element.attribute("nonce");
    if (present == null) {
      int afterName = element.sourceRange().startPos() + 1 + element.normalName().length();
      edits.add(new Edit(afterName, afterName, " nonce=\"", "\""));
      return;
    }
    // Chromium ignores the nonce of an element that has an attribute twice.
    Matcher old =
        NONCE_ATTRIBUTE
            .matcher(source)
            .region(present.sourceRange().nameRange().startPos(), source.length());
    if (old.lookingAt()) {
      edits.add(new Edit(old.start(), old.end(), "nonce=\"", "\""));
    }
  }

  private void replace(String name, String placeholder) {
    int at = source.indexOf(placeholder);
    if (at < 0) {
      LOG.log(
          Level.WARNING, Syntax.printable(name + " does not hold the placeholder " + placeholder));
      return;
    }
    // It is there for the styles that a framework adds as it runs.
    needs.merge("style-src", new Page.Needs(true, List.of()), Page.Needs::and);
    for (; at >= 0; at = source.indexOf(placeholder, at + placeholder.length())) {
      edits.add(new Edit(at, at + placeholder.length(), "", ""));
    }
  }

  private List<Buffer> pieces() {
    edits.sort(Comparator.comparingInt(Edit::start));
    List<Buffer> pieces = new ArrayList<>();
    int at = 0;
    String carried = "";
    for (Edit edit : edits) {
      // A placeholder inside a nonce attribute has gone with it.
      if (edit.start() >= at) {
        pieces.add(
            Buffer.buffer(
                (carried + source.substring(at, edit.start()) + edit.before())
                    .getBytes(ISO_8859_1)));
        carried = edit.after();
        at = edit.end();
      }
    }
    pieces.add(Buffer.buffer((carried + source.substring(at)).getBytes(ISO_8859_1)));
    return pieces;
  }

  private static @Nullable String directiveOf(Element element) {
    String kind = element.normalName();
    if (kind.equals("link")) {
      List<String> relations =
          List.of(element.attr("rel").toLowerCase(Locale.ROOT).split("\\s+", -1));
      if (relations.contains("stylesheet")) {
        kind = "style";
      } else if (relations.contains("modulepreload")) {
        kind = "script";
      } else if (relations.contains("preload")) {
        kind = element.attr("as").strip().toLowerCase(Locale.ROOT);
      }
    }
    return kind.equals("script") || kind.equals("style") ? kind + "-src" : null;
  }

  /** A block of JSON is not run, and so needs no leave. */
  static boolean isData(Element element) {
    return element.attr("type").strip().toLowerCase(Locale.ROOT).endsWith("json");
  }

  private static Stream<String> hopeless(Element element) {
    List<String> problems = new ArrayList<>();
    for (Attribute attribute : element.attributes()) {
      String key = attribute.getKey();
      String value = attribute.getValue().strip().toLowerCase(Locale.ROOT);
      String remedy = null;
      if (key.matches("on[a-z]{3,}")) {
        remedy = "use addEventListener in a script";
      } else if (key.matches("(xlink:)?href|src|(form)?action")
          && value.startsWith("javascript:")) {
        remedy = "move its javascript: URL into a script";
      } else if (key.equals("style")) {
        remedy = "if the policy restricts styles, move it into a style sheet";
      } else if (key.equals("srcdoc") && value.matches("(?s).*<(script|style).*")) {
        remedy = "move the frame's page into a file";
      }
      if (remedy != null) {
        problems.add(
            "line "
                + attribute.sourceRange().nameRange().start().lineNumber()
                + ": no nonce can allow the attribute "
                + key
                + "; "
                + remedy);
      }
    }
    if (element.is("meta[http-equiv=content-security-policy]")) {
      problems.add(
          "line "
              + element.sourceRange().start().lineNumber()
              + ": the page has a policy of its own, which knows no nonce; move it into the header");
    }
    return problems.stream();
  }
}
