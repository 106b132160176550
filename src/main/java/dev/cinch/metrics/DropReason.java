package dev.cinch.metrics;

/** Why the collector dropped reports. A delivery that was not read counts as one. */
public enum DropReason {
  /** The delivery is over {@code maxSize}. */
  TOO_LARGE,
  /** They came after the first {@code maxReports} of their delivery. */
  TOO_MANY,
  /** All clients together, or this one for its share, are over a rate. */
  RATE_LIMITED,
  /** Too many bytes of other deliveries are being read. */
  BUSY,
  /** The delivery did not arrive within {@code readTimeout}. */
  TIMED_OUT,
  /** The client left in mid-delivery. */
  BROKEN_OFF,
  /** It is no JSON, or no report. */
  MALFORMED,
  /** A handler before the collector waited, and let the body pass unread. */
  BODY_LOST,
  /** A browser extension caused them, and {@code dropExtensionReports} is set. */
  EXTENSION,
  /** The sink threw. */
  SINK_FAILED
}
