/** Groups reports, and shows them with a proposed policy. Not API. */
@NullMarked
package dev.cinch.reporting.internal.digest;

import org.jspecify.annotations.NullMarked;
