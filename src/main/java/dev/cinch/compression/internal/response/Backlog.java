package dev.cinch.compression.internal.response;

import dev.cinch.compression.internal.resources.Lease;
import io.vertx.core.Future;

/** What the application has written, and the real response has yet to get. */
interface Backlog {
  /**
   * The connection is about to close: hands over what there is, however slow the client.
   *
   * @return completes on the event loop, whatever the context is busy with
   */
  Future<Void> catchUp();

  /** Nothing more can be sent: lets go of everything. It may be called more than once. */
  void abandon(Throwable cause);

  /** Returns the backlog of bytes that the real response has, and has yet to send. */
  static Backlog ofSent(Lease lease) {
    return new Backlog() {
      @Override
      public Future<Void> catchUp() {
        return Future.succeededFuture();
      }

      @Override
      public void abandon(Throwable cause) {
        lease.close();
      }
    };
  }
}
