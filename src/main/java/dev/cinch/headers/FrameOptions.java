package dev.cinch.headers;

/** Who may show a page in a frame. For a list of sites, use CSP's {@code frame-ancestors}. */
public enum FrameOptions {
  /** Nobody. */
  DENY,
  /** Pages of the same origin. */
  SAMEORIGIN;

  /** Returns the value as it stands in the header. */
  @Override
  public String toString() {
    return name();
  }
}
