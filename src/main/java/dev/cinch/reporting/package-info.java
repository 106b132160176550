/** The headers that tell browsers where to report, and a collector for what they send. */
@NullMarked
package dev.cinch.reporting;

import org.jspecify.annotations.NullMarked;
