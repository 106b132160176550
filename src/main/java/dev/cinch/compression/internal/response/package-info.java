/** The state and the head of a response, as the application sees them. Not API. */
@NullMarked
package dev.cinch.compression.internal.response;

import org.jspecify.annotations.NullMarked;
