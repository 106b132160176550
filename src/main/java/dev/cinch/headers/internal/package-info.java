/** What the header handlers and their values share. Not API. */
@NullMarked
package dev.cinch.headers.internal;

import org.jspecify.annotations.NullMarked;
