package dev.cinch.csp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cinch.csp.internal.SourceGrammar;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Digests;
import dev.cinch.internal.Syntax;
import dev.cinch.internal.WireValue;
import java.util.Base64;

/** One source expression of a directive such as {@code script-src}. */
public final class Source extends WireValue {
  public static final Source NONE = new Source("'none'");
  public static final Source SELF = new Source("'self'");
  public static final Source UNSAFE_INLINE = new Source("'unsafe-inline'");
  public static final Source UNSAFE_EVAL = new Source("'unsafe-eval'");
  public static final Source UNSAFE_HASHES = new Source("'unsafe-hashes'");
  public static final Source WASM_UNSAFE_EVAL = new Source("'wasm-unsafe-eval'");
  public static final Source TRUSTED_TYPES_EVAL = new Source("'trusted-types-eval'");
  public static final Source STRICT_DYNAMIC = new Source("'strict-dynamic'");
  public static final Source INLINE_SPECULATION_RULES = new Source("'inline-speculation-rules'");
  public static final Source REPORT_SAMPLE = new Source("'report-sample'");
  public static final Source REPORT_SHA256 = new Source("'report-sha256'");

  /** Stands for each response's own nonce. It is written {@code 'nonce-{random}'} until then. */
  public static final Source NONCE = new Source(SourceGrammar.NONCE);

  private Source(String text) {
    super(text);
  }

  /** Returns any source, written as in the header: keywords have their quotes. */
  public static Source of(String expression) {
    return new Source(SourceGrammar.normalize("source", expression));
  }

  /** Returns a host source, such as {@code *.cdn.example} or {@code https://a.example/js/}. */
  public static Source host(String host) {
    Source source = of(host);
    if (!SourceGrammar.isHost(source.toString())) {
      throw Checks.invalid("host", host, "a host such as *.cdn.example");
    }
    return source;
  }

  /** Returns a scheme source, such as {@code data:}. The colon may be left out. */
  public static Source scheme(String scheme) {
    String clean = Syntax.trim(scheme);
    return of(clean.endsWith(":") ? clean : clean + ":");
  }

  /** Returns the source that allows an inline script or style with exactly this text. */
  public static Source sha256(String text) {
    return hash(256, text);
  }

  /** As {@link #sha256}, with SHA-384. */
  public static Source sha384(String text) {
    return hash(384, text);
  }

  /** As {@link #sha256}, with SHA-512. */
  public static Source sha512(String text) {
    return hash(512, text);
  }

  private static Source hash(int bits, String text) {
    // An HTML parser turns every line break into a line feed before the text is hashed.
    byte[] parsed = text.replace("\r\n", "\n").replace('\r', '\n').getBytes(UTF_8);
    return new Source(
        "'sha"
            + bits
            + "-"
            + Base64.getEncoder().encodeToString(Digests.of("SHA-" + bits).digest(parsed))
            + "'");
  }
}
