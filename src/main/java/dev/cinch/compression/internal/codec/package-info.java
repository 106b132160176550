/** Bytes in, bytes out: one class a coding, and no HTTP. Not API. */
@NullMarked
package dev.cinch.compression.internal.codec;

import org.jspecify.annotations.NullMarked;
