package dev.cinch.compression.internal.wire;

/** The callbacks of a response that tell how it is going. It has one slot for each. */
public enum Callback {
  DRAIN,
  BODY_END,
  END,
  CLOSE,
  EXCEPTION
}
