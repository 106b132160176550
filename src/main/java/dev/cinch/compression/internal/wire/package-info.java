/** The real response, its completion, and the close of its connection. Not API. */
@NullMarked
package dev.cinch.compression.internal.wire;

import org.jspecify.annotations.NullMarked;
