/** Reads a configuration. The Quarkus extension uses it too. */
@NullMarked
package dev.cinch.config.internal;

import org.jspecify.annotations.NullMarked;
