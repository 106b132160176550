/** Headers in; a coding, or a reason to skip, out. It needs no socket. Not API. */
@NullMarked
package dev.cinch.compression.internal.decide;

import org.jspecify.annotations.NullMarked;
