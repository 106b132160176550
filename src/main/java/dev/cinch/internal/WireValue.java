package dev.cinch.internal;

import org.jspecify.annotations.Nullable;

/** A value that is serialized once, and is equal to another of its class that sends the same. */
public abstract class WireValue {
  private final String wire;

  protected WireValue(String wire) {
    this.wire = wire;
  }

  /** What, beyond the text, tells two values apart. */
  protected Object identity() {
    return wire;
  }

  @Override
  @SuppressWarnings("EqualsGetClass") // Every subclass is final.
  public final boolean equals(@Nullable Object other) {
    return other instanceof WireValue value
        && getClass() == value.getClass()
        && wire.equals(value.wire)
        && identity().equals(value.identity());
  }

  @Override
  public final int hashCode() {
    return wire.hashCode();
  }

  /** Returns the text as it stands in a header. */
  @Override
  public final String toString() {
    return wire;
  }
}
