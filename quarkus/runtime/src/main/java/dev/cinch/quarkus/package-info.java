/**
 * What a Quarkus application can implement. The settings are properties under {@code
 * quarkus.cinch}.
 */
@NullMarked
package dev.cinch.quarkus;

import org.jspecify.annotations.NullMarked;
