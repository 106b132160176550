package dev.cinch.compression.differential;

/** One thing that an application does. */
record Step(Step.Kind kind, int size) {
  enum Kind {
    // The head.
    PUT_HEADER,
    SET_HEADER,
    SET_STATUS,
    ADD_COOKIE,
    PUT_TRAILER,
    CHUNKED,
    DECLARE,
    UNCOMPRESSIBLE_TYPE,
    // Callbacks, on the response and on the routing context.
    ON_HEADERS_END,
    ON_BODY_END,
    ON_END,
    ON_END_THAT_THROWS,
    ON_CLOSE,
    ON_EXCEPTION,
    ON_DRAIN,
    ADD_HEADERS_END,
    ADD_BODY_END,
    ADD_END,
    // The body.
    WRITE_HEAD,
    WRITE,
    ASK_IF_FULL,
    SET_QUEUE_SIZE,
    FLUSH,
    END,
    END_WITH,
    SEND_FILE,
    SEND_MISSING_FILE,
    /** Deletes the file right after the call, and answers 404 if that fails. */
    SEND_VANISHING_FILE,
    SEND_STREAM,
    SEND_FAILING_STREAM,
    // Breaks.
    RESET,
    CLOSE_CONNECTION,
    FAIL,
    // Waits.
    SLEEP,
    AWAIT_LAST,
    AWAIT_CLOSE,
    LET_THE_CLIENT_LEAVE
  }

  Step(Kind kind) {
    this(kind, 0);
  }

  @Override
  public String toString() {
    return size == 0 ? kind.name() : kind + "(" + size + ")";
  }
}
