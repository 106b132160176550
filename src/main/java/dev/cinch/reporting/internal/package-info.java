/** What the collector and the digest share. Not API. */
@NullMarked
package dev.cinch.reporting.internal;

import org.jspecify.annotations.NullMarked;
