package dev.cinch.reporting.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import dev.cinch.internal.Checks;
import dev.cinch.internal.Settings;
import dev.cinch.internal.Syntax;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** Maps, lists and scalars to and from JSON, on jackson-core's streaming API. */
public final class Json {
  private static final JsonFactory WRITERS = newFactory();
  private static final int HEADER_DEPTH = 4;

  // A value takes far more memory than its text, so a document's size alone is too weak a bound.
  private static final int MAX_VALUES = 4096;
  // A sink may queue a report, where nothing counts it any more.
  private static final int MAX_VALUES_IN_A_MEMBER = 512;
  private static final int MORE_VALUES_FOR_EACH_MEMBER = 64;

  // A map with its table, or a string, and its place in what holds it.
  private static final int VALUE_BYTES = 256;
  private static final int VALUES_AT_A_TIME = 64;
  // Jackson gathers a text in characters, and copies that twice on the way to a string.
  private static final int COPIES_OF_TEXT = 5;

  /**
   * What a document is read within.
   *
   * @param maxMembers the most members to keep of an array at the top
   * @param room takes so many more bytes for values, or returns false
   */
  public record Limits(int maxDepth, int maxMembers, LongPredicate room) {}

  /** The process has no room for a document just now. */
  public static final class NoRoom extends RuntimeException {
    private static final long serialVersionUID = 1;

    public NoRoom() {
      super(null, null, false, false);
    }
  }

  /** A document, and the number of members at the end of its array that were passed over. */
  public record Document(@Nullable Object value, int skipped) {}

  private final JsonParser parser;
  private final Limits limits;
  private long values;
  private long memberStart;
  private int skipped;

  private Json(JsonParser parser, Limits limits) {
    this.parser = parser;
    this.limits = limits;
  }

  /** Returns the most memory that the texts in a document of this length take as it is read. */
  public static long memoryForText(long length) {
    return COPIES_OF_TEXT * length;
  }

  /** Returns the most memory that reading a document within these limits takes. */
  public static long memoryFor(long length, int maxMembers) {
    return memoryForText(length) + VALUE_BYTES * (maxValues(maxMembers, length) + VALUES_AT_A_TIME);
  }

  /**
   * Reads one document, in any of JSON's encodings.
   *
   * @throws IllegalArgumentException naming the fault and its place
   * @throws NoRoom if its values are refused the room
   */
  public static Document read(InputStream document, Limits limits) {
    // A factory of its own, since one keeps the names that it has read, and strangers choose those.
    try (JsonParser parser = newFactory().createParser(document)) {
      if (parser.nextToken() == null) {
        throw new JsonParseException(parser, "there is no content");
      }
      Json reader = new Json(parser, limits);
      Object value = reader.readValue(limits.maxDepth(), limits.maxMembers());
      if (parser.nextToken() != null) {
        throw new JsonParseException(parser, "more follows the end of the value");
      }
      return new Document(value, reader.skipped);
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      throw Checks.refuse(
          "Bad JSON"
              + (at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr()),
          e.getOriginalMessage());
    } catch (IOException e) {
      throw Checks.refuse("Bad JSON", String.valueOf(e.getMessage()));
    }
  }

  /** Reads the objects of a header such as {@code Report-To}, which has no brackets around them. */
  public static List<Object> readHeader(String text, CharSequence field) {
    String value = Syntax.pastedValue(text, field).replaceFirst(",$", "");
    byte[] array = (value.startsWith("[") ? value : "[" + value + "]").getBytes(UTF_8);
    Limits limits = new Limits(HEADER_DEPTH, Integer.MAX_VALUE, bytes -> true);
    return Settings.asList(field.toString(), read(new ByteArrayInputStream(array), limits).value());
  }

  /** Writes compact ASCII. Members whose value is null are left out. */
  public static String write(Map<String, ?> object) {
    return write(object, Integer.MAX_VALUE);
  }

  /**
   * As {@link #write(Map)}, within a length.
   *
   * @throws BoundedText.TooLong as soon as it passes that
   */
  public static String write(Map<String, ?> object, int maxLength) {
    BoundedText text = new BoundedText(maxLength);
    try (JsonGenerator generator = WRITERS.createGenerator(text)) {
      writeValue(generator, object);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static JsonFactory newFactory() {
    return new JsonFactoryBuilder()
        .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
        .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
        .build();
  }

  /** A value takes two bytes of a document at the least. */
  private static long maxValues(int maxMembers, long length) {
    return Math.min(length / 2 + 1, MAX_VALUES + (long) MORE_VALUES_FOR_EACH_MEMBER * maxMembers);
  }

  private @Nullable Object readValue(int depthLeft, int maxMembers) throws IOException {
    JsonToken token = parser.currentToken();
    if (token.isStructStart() && depthLeft == 0) {
      throw new JsonParseException(parser, "it is nested deeper than the limit");
    }
    if (values % VALUES_AT_A_TIME == 0 && !limits.room().test(VALUES_AT_A_TIME * VALUE_BYTES)) {
      throw new NoRoom();
    }
    if (values - memberStart > MAX_VALUES_IN_A_MEMBER
        || values++ == maxValues(limits.maxMembers(), Long.MAX_VALUE)) {
      throw new JsonParseException(parser, "it holds far more values than reports do");
    }
    return switch (token) {
      case START_OBJECT -> {
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        while (parser.nextToken() != JsonToken.END_OBJECT) {
          String name = parser.currentName();
          parser.nextToken();
          object.put(name, readValue(depthLeft - 1, Integer.MAX_VALUE));
        }
        yield object;
      }
      case START_ARRAY -> {
        List<@Nullable Object> array = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          if (array.size() == maxMembers) {
            parser.skipChildren();
            skipped++;
          } else {
            memberStart = depthLeft == limits.maxDepth() ? values : memberStart;
            array.add(readValue(depthLeft - 1, Integer.MAX_VALUE));
          }
        }
        yield array;
      }
      case VALUE_STRING -> parser.getText();
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> parser.getNumberValue();
      case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
      default -> null;
    };
  }

  private static void writeValue(JsonGenerator generator, @Nullable Object value)
      throws IOException {
    if ((value instanceof JsonObject json ? json.getMap() : value) instanceof Map<?, ?> object) {
      generator.writeStartObject();
      for (Map.Entry<?, ?> member : object.entrySet()) {
        if (member.getValue() != null) {
          generator.writeFieldName(member.getKey().toString());
          writeValue(generator, member.getValue());
        }
      }
      generator.writeEndObject();
    } else if (value instanceof Iterable<?> array) {
      generator.writeStartArray();
      for (Object member : array) {
        writeValue(generator, member);
      }
      generator.writeEndArray();
    } else {
      generator.writeObject(value);
    }
  }
}
