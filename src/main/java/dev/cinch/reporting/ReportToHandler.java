package dev.cinch.reporting;

import dev.cinch.headers.internal.Header;
import dev.cinch.headers.internal.HeaderHandler;
import dev.cinch.internal.Checks;
import io.vertx.ext.web.handler.SecurityPolicyHandler;

/**
 * Sends {@link ReportTo}, and {@code NEL} with it, where a response lacks them. The last one wins.
 */
public interface ReportToHandler extends SecurityPolicyHandler {
  /** Returns a handler for these groups. */
  static ReportToHandler create(ReportTo groups) {
    return new HeaderHandler(Header.fixed(ReportTo.NAME, groups))::handle;
  }

  /**
   * Returns a handler for these groups, and for network error logging to one of them.
   *
   * @throws IllegalArgumentException if the group that it names is not among them
   */
  static ReportToHandler create(ReportTo groups, NetworkErrorLogging logging) {
    Object group = logging.group();
    if (group != null && !groups.names().contains(group.toString())) {
      throw Checks.invalid("NEL report_to", group, "one of " + groups.names());
    }
    return new HeaderHandler(
            Header.fixed(ReportTo.NAME, groups), Header.fixed(NetworkErrorLogging.NAME, logging))
        ::handle;
  }
}
