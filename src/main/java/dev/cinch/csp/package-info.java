/** Content-Security-Policy, Level 3: an immutable policy, its builder and its handler. */
@NullMarked
package dev.cinch.csp;

import org.jspecify.annotations.NullMarked;
