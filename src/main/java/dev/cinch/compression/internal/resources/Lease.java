package dev.cinch.compression.internal.resources;

/** One holder's share of the {@link Budget}. Once closed it stays empty. For any thread. */
public final class Lease implements AutoCloseable {
  private long held;
  private boolean closed;

  Lease(long held) {
    this.held = held;
  }

  /** Takes more whatever the limit, or with a negative number gives some back. */
  public synchronized void add(long bytes) {
    if (!closed && bytes != 0) {
      held += bytes;
      Budget.add(bytes);
    }
  }

  public synchronized void resize(long bytes) {
    add(bytes - held);
  }

  @Override
  public synchronized void close() {
    resize(0);
    closed = true;
  }
}
