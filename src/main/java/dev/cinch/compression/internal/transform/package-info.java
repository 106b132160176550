/** Streams around a codec: ordering, flushing, back-pressure, offloading and release. Not API. */
@NullMarked
package dev.cinch.compression.internal.transform;

import org.jspecify.annotations.NullMarked;
