/** Encoded bodies, found again by their content. Not API. */
@NullMarked
package dev.cinch.compression.internal.cache;

import org.jspecify.annotations.NullMarked;
