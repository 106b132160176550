package dev.cinch.compression.internal.response;

/** The callbacks of a response that tell how it ended. It has one slot for each. */
public enum Callback {
  BODY_END,
  END,
  CLOSE,
  EXCEPTION
}
