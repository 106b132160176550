/** Reads a page, and serves it with nonces or hashes. Not API. */
@NullMarked
package dev.cinch.csp.internal.page;

import org.jspecify.annotations.NullMarked;
