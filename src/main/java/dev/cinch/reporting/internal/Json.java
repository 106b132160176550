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
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Maps, lists and scalars to and from JSON, on jackson-core's streaming API. */
public final class Json {
  // Names that strangers choose are kept out of the JVM's string table.
  private static final JsonFactory FACTORY =
      new JsonFactoryBuilder()
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .build();
  private static final int HEADER_DEPTH = 4;

  // A value takes far more memory than its text, so a document's size alone is too weak a bound.
  private static final int MAX_VALUES = 1 << 17;
  private static final int MORE_VALUES_FOR_EACH_MEMBER = 64;

  /** A document, and the number of members at the end of its array that were passed over. */
  public record Document(@Nullable Object value, int skipped) {}

  private final JsonParser parser;
  private long valuesLeft;
  private int skipped;

  private Json(JsonParser parser, int maxMembers) {
    this.parser = parser;
    this.valuesLeft = MAX_VALUES + (long) MORE_VALUES_FOR_EACH_MEMBER * maxMembers;
  }

  /**
   * Reads one document, in any of JSON's encodings.
   *
   * @param maxMembers the most members to keep of an array at the top
   * @throws IllegalArgumentException naming the fault and its place
   */
  public static Document read(byte[] document, int maxDepth, int maxMembers) {
    try (JsonParser parser = FACTORY.createParser(document)) {
      if (parser.nextToken() == null) {
        throw new JsonParseException(parser, "there is no content");
      }
      Json reader = new Json(parser, maxMembers);
      Object value = reader.readValue(maxDepth, maxMembers);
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
    return Settings.asList(
        field.toString(),
        read(
                (value.startsWith("[") ? value : "[" + value + "]").getBytes(UTF_8),
                HEADER_DEPTH,
                Integer.MAX_VALUE)
            .value());
  }

  /** Writes compact ASCII. Members whose value is null are left out. */
  public static String write(Map<String, ?> object) {
    StringWriter text = new StringWriter();
    try (JsonGenerator generator = FACTORY.createGenerator(text)) {
      writeValue(generator, object);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    // JSON allows a bare DEL; a header does not.
    return text.toString().replace("\u007f", "\\u007F");
  }

  private @Nullable Object readValue(int depthLeft, int maxMembers) throws IOException {
    JsonToken token = parser.currentToken();
    if (token.isStructStart() && depthLeft == 0) {
      throw new JsonParseException(parser, "it is nested deeper than the limit");
    }
    if (valuesLeft-- == 0) {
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
