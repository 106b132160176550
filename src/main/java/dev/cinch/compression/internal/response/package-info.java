/** The one owner of a response: its state, its paths, and every call to the real one. Not API. */
@NullMarked
package dev.cinch.compression.internal.response;

import org.jspecify.annotations.NullMarked;
