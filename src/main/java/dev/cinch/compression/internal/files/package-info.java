/** What {@code sendFile} sends: versions, siblings, and encodings that requests share. Not API. */
@NullMarked
package dev.cinch.compression.internal.files;

import org.jspecify.annotations.NullMarked;
