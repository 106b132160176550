/** The extension's build steps. */
@NullMarked
package dev.cinch.quarkus.deployment;

import org.jspecify.annotations.NullMarked;
