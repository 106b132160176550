/** Reads deliveries of reports, within limits. Not API. */
@NullMarked
package dev.cinch.reporting.internal.collect;

import org.jspecify.annotations.NullMarked;
