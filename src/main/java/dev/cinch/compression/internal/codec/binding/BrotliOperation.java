package dev.cinch.compression.internal.codec.binding;

import com.aayushatharva.brotli4j.encoder.EncoderJNI;
import java.lang.reflect.Method;
import java.util.stream.Stream;

/**
 * brotli4j's operations, whose own enum is not public in 1.16, the version that Quarkus 3.27 pins.
 */
enum BrotliOperation {
  PROCESS,
  FLUSH,
  FINISH;

  private static final Method PUSH =
      Stream.of(EncoderJNI.Wrapper.class.getMethods())
          .filter(method -> method.getName().equals("push"))
          .findAny()
          .orElseThrow(() -> new NoSuchMethodError("EncoderJNI.Wrapper.push"));
  private static final Object[] THEIRS = Stream.of(values()).map(BrotliOperation::theirs).toArray();

  /** Has the encoder take so many bytes of its input buffer. */
  @SuppressWarnings("EnumOrdinal") // The array is made from values().
  void push(EncoderJNI.Wrapper brotli, int length) {
    try {
      PUSH.invoke(brotli, THEIRS[ordinal()], length);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("brotli failed", e);
    }
  }

  private Object theirs() {
    return Stream.of(PUSH.getParameterTypes()[0].getEnumConstants())
        .filter(operation -> operation.toString().equals(name()))
        .findAny()
        .orElseThrow(() -> new NoSuchFieldError("EncoderJNI.Operation." + name()));
  }
}
