/** The one place that reads a request's path, and the patterns that match it. Not API. */
@NullMarked
package dev.cinch.internal.path;

import org.jspecify.annotations.NullMarked;
