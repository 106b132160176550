package dev.cinch.reporting;

import java.time.Instant;
import java.util.List;

/**
 * Reports that a person would act on together, as they stood at one moment. Strangers chose every
 * text in it. URLs have no query or fragment.
 *
 * @param type such as {@code csp-violation}
 * @param subject the directive, the feature, or the report's own kind; it may be empty
 * @param blocked an origin, a scheme such as {@code data:}, or a word such as {@code inline}; it
 *     may be empty
 * @param enforced false if the policy was report-only
 * @param count how many there were
 * @param first when the first of them arrived
 * @param last when the last of them arrived
 * @param pages a few of the pages that they came from
 * @param samples a few of the URLs that were blocked, or places in the code
 * @param byMinute the counts of the last 60 minutes, the oldest first
 * @param byHour the counts of the last 48 hours, the oldest first
 */
public record ReportGroup(
    String type,
    String subject,
    String blocked,
    boolean enforced,
    long count,
    Instant first,
    Instant last,
    List<String> pages,
    List<String> samples,
    List<Integer> byMinute,
    List<Integer> byHour) {}
