/** A body on its way to being encoded: a buffer, a stream or a file. Not API. */
@NullMarked
package dev.cinch.compression.internal.body;

import org.jspecify.annotations.NullMarked;
