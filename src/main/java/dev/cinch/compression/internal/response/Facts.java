package dev.cinch.compression.internal.response;

import static dev.cinch.http.HeaderNames.Range.ACCEPT_RANGES;
import static dev.cinch.http.HeaderNames.Range.RANGE;
import static dev.cinch.http.HeaderNames.Representation.CONTENT_TYPE;
import static dev.cinch.http.HeaderNames.Representation.LAST_MODIFIED;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.decide.Decider;
import dev.cinch.compression.internal.decide.MediaTypes;
import dev.cinch.compression.internal.decide.Negotiation;
import dev.cinch.compression.internal.decide.Rules;
import dev.cinch.compression.internal.files.FileSource;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a decision may ask about one response. */
final class Facts implements Decider.Subject {
  private static final String OCTET_STREAM = "application/octet-stream";

  private final RoutingContext ctx;
  private final Wire wire;
  private final Rules rules;
  private final Negotiation negotiation;
  private boolean isFile;
  private boolean isNamedFile;
  private @Nullable String impliedType;

  Facts(RoutingContext ctx, Wire wire, Rules rules, Negotiation negotiation) {
    this.ctx = ctx;
    this.wire = wire;
    this.rules = rules;
    this.negotiation = negotiation;
  }

  boolean isFile() {
    return isFile;
  }

  boolean isNamedFile() {
    return isNamedFile;
  }

  boolean isHead() {
    return wire.request().method().equals(HttpMethod.HEAD);
  }

  Codec.Use use() {
    return MediaTypes.isEventStream(headers().get(CONTENT_TYPE))
        ? Codec.Use.EVENTS
        : Codec.Use.BULK;
  }

  @Override
  public int status() {
    return wire.status();
  }

  @Override
  public MultiMap headers() {
    return wire.headers();
  }

  /** Gives the response the type that Vert.x would, and notes what the file's name implies. */
  void nameFile(FileSource file) {
    isFile = true;
    isNamedFile = file.name() != null;
    if (!headers().contains(CONTENT_TYPE)) {
      String name = file.name();
      String type = name == null ? null : VertxBridge.INSTANCE.mediaType(name);
      if (type == null && name != null) {
        impliedType = MediaTypes.ofUntypedFile(name);
      }
      if (type == null
          && VertxBridge.INSTANCE.release().typesEveryFile()
          && (wire.isHttp1() || name == null)) {
        type = OCTET_STREAM;
      }
      if (type != null) {
        headers().set(CONTENT_TYPE, type);
      }
    }
  }

  @Override
  public @Nullable String mediaType() {
    String type = headers().get(CONTENT_TYPE);
    if (impliedType != null && (type == null || type.equals(OCTET_STREAM))) {
      return impliedType;
    }
    // StaticHandler names no type on a HEAD or a 304; on a GET it takes it from the file's name.
    boolean fileHead =
        isHead() && (headers().contains(ACCEPT_RANGES) || headers().contains(LAST_MODIFIED));
    if (type == null && !isFile && (fileHead || status() == 304)) {
      type = MediaTypes.ofPath(path());
    }
    return type == null && (isFile || fileHead) && status() != 304 ? OCTET_STREAM : type;
  }

  /** StaticHandler answers a HEAD for a range with a 200, and with the length of the range. */
  @Override
  public boolean isPartial() {
    return status() == 206 || (isHead() && wire.request().headers().contains(RANGE));
  }

  @Override
  public String path() {
    return Objects.requireNonNullElse(ctx.request().path(), "");
  }

  @Override
  public boolean passesFilter() {
    return rules.filter().test(ctx.request(), ctx.response());
  }

  @Override
  public List<Codec> codecs(boolean chosen) {
    return negotiation.offer(
        chosen && rules.codecsFor() != null
            ? rules.codecsFor().apply(ctx.request(), ctx.response())
            : rules.codecs(),
        headers());
  }

  @Override
  public boolean isGuarded() {
    return negotiation.isGuarded();
  }
}
