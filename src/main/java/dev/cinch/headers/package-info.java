/** HSTS, framing, referrers, cross-origin isolation and the other small security headers. */
@NullMarked
package dev.cinch.headers;

import org.jspecify.annotations.NullMarked;
