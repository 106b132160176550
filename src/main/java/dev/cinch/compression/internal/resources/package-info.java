/** What the whole process shares: the memory budget and the workers. Not API. */
@NullMarked
package dev.cinch.compression.internal.resources;

import org.jspecify.annotations.NullMarked;
