/** The beans that mount the handlers. */
@NullMarked
package dev.cinch.quarkus.internal;

import org.jspecify.annotations.NullMarked;
