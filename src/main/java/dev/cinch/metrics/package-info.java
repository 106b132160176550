/** What the handlers do, for counting: a listener, and its binding to Micrometer. */
@NullMarked
package dev.cinch.metrics;

import org.jspecify.annotations.NullMarked;
