/** Small HTTP utilities that the handlers share. */
@NullMarked
package dev.cinch.http;

import org.jspecify.annotations.NullMarked;
