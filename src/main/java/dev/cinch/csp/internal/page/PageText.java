package dev.cinch.csp.internal.page;

import dev.cinch.csp.Source;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;
import org.jsoup.parser.Parser;
import org.jspecify.annotations.Nullable;

/** A page as a browser decodes it. Hashes are taken of that text, and not of the bytes. */
final class PageText {
  // Browsers take these names for larger charsets than Java does, or Java lacks the name.
  private static final Map<String, String> SUPERSETS =
      Map.of(
          "iso-8859-1", "windows-1252",
          "us-ascii", "windows-1252",
          "iso-8859-9", "windows-1254",
          "iso-8859-8-i", "ISO-8859-8",
          "macintosh", "x-MacRoman",
          "tis-620", "x-windows-874",
          "shift_jis", "windows-31j",
          "gb2312", "GB18030",
          "gbk", "GB18030",
          "euc-kr", "x-windows-949");
  private static final Pattern CDATA_OR_TEXT = Pattern.compile("(?s)<!\\[CDATA\\[(.*?)]]>|.[^<]*");

  private final String charsetName;
  private final Document document;

  PageText(byte[] html) {
    String declared = declaredCharset(html);
    // A page in UTF-16 or UTF-32 could not have said so in ASCII.
    charsetName = declared.matches("utf-(16|32).*") ? "utf-8" : declared;
    String javaName = SUPERSETS.getOrDefault(charsetName, charsetName);
    document = parse(html, Charset.isSupported(javaName) ? javaName : null);
  }

  String charsetName() {
    return charsetName;
  }

  Document document() {
    return document;
  }

  /** Returns the sources that allow each element of this name. */
  List<String> hashes(String tag) {
    Set<String> hashes = new LinkedHashSet<>();
    for (Element element : document.getElementsByTag(tag)) {
      if (element.hasAttr("src")) {
        // A script's integrity stands for it, under 'strict-dynamic' too.
        Stream.of(element.attr("integrity").split("\\s+", -1))
            .filter(hash -> hash.matches("sha(256|384|512)-[A-Za-z0-9+/_-]+={0,2}"))
            .forEach(hash -> hashes.add("'" + hash + "'"));
      } else if (!PageReader.isData(element)) {
        hashes.add(Source.sha256(content(element)).toString());
      }
    }
    return List.copyOf(hashes);
  }

  /** In SVG the content is text, with entities, though jsoup leaves a script's as it stands. */
  private static String content(Element element) {
    if (element.dataNodes().isEmpty()) {
      return element.wholeOwnText();
    }
    if (!element.tag().namespace().equals(Parser.NamespaceSvg)) {
      return element.data();
    }
    return CDATA_OR_TEXT
        .matcher(element.data())
        .replaceAll(
            part ->
                Matcher.quoteReplacement(
                    part.group(1) != null
                        ? part.group(1)
                        : Parser.unescapeEntities(part.group(), false)));
  }

  /** For a name that Java lacks, jsoup takes UTF-8, and so it does after a BOM. */
  private static String declaredCharset(byte[] html) {
    Document page = parse(html, null);
    Element meta = page.selectFirst("meta[charset], meta[http-equiv=content-type]");
    String named =
        meta == null
            ? ""
            : (meta.hasAttr("charset") ? meta.attr("charset") : meta.attr("content"))
                .toLowerCase(Locale.ROOT)
                .replaceFirst("(?s).*=", "")
                .strip();
    boolean hasBom = html.length > 0 && html[0] == (byte) 0xef;
    return !hasBom && SUPERSETS.containsKey(named)
        ? named
        : page.charset().name().toLowerCase(Locale.ROOT);
  }

  private static Document parse(byte[] html, @Nullable String charset) {
    try {
      return Jsoup.parse(new ByteArrayInputStream(html), charset, "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
