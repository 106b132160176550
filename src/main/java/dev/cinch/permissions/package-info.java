/** Permissions-Policy: an immutable policy, its builder and its handler. */
@NullMarked
package dev.cinch.permissions;

import org.jspecify.annotations.NullMarked;
