/** Helpers that every feature shares. Not API. */
@NullMarked
package dev.cinch.internal;

import org.jspecify.annotations.NullMarked;
