/** Gets between the application and the real response. Not API. */
@NullMarked
package dev.cinch.compression.internal.intercept;

import org.jspecify.annotations.NullMarked;
