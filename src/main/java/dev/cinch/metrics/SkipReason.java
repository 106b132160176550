package dev.cinch.metrics;

/** Why a response was sent as the application wrote it. */
public enum SkipReason {
  /** A handler switched compression off for the response. */
  DISABLED,
  /** The status allows no body, or the body is empty. */
  NO_BODY,
  /** The response is a 206, or has a {@code Content-Range}. */
  PARTIAL,
  /** The response has a {@code Content-Encoding}; {@code identity} is an opt-out. */
  ALREADY_ENCODED,
  /** The response has {@code Cache-Control: no-transform}. */
  NO_TRANSFORM,
  /** The response has a digest of its bytes, which encoding would make false. */
  DIGEST,
  /** The response offers byte ranges, and the policy keeps them. */
  RANGES_KEPT,
  /**
   * The {@code Content-Type} is missing or not compressible, the download is an archive, or the
   * client of a live stream is no browser.
   */
  MEDIA_TYPE,
  /** The policy's filter declined. */
  FILTER,
  /** The body is under the threshold. */
  TOO_SMALL,
  /** The request is cross-site and carries credentials, and the policy guards against that. */
  CROSS_SITE,
  /** The client accepts none of the codings, or prefers none. */
  NOT_ACCEPTED,
  /** The server's own compression would encode the body a second time. */
  SERVER_COMPRESSES,
  /** The memory budget had no room, or the workers' queue was full. */
  BUSY,
  /** A function in the policy threw. */
  POLICY_FAILED,
  /**
   * Only the declared {@code Content-Length} shows whether the body is whole: the two differ, or it
   * is a stream on HTTP/1.0.
   */
  DECLARED_LENGTH,
  /** Encoding did not make the body smaller. */
  NO_GAIN
}
