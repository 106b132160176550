/** Handlers and policies from JSON. */
@NullMarked
package dev.cinch.config;

import org.jspecify.annotations.NullMarked;
