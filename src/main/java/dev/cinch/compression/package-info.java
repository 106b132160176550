/**
 * Response compression: {@link dev.cinch.compression.CompressionHandler} for routes, and {@link
 * dev.cinch.compression.CompressionStream} for any other stream.
 */
@NullMarked
package dev.cinch.compression;

import org.jspecify.annotations.NullMarked;
