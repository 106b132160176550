/** What the configuration reader shares with the policy. Not API. */
@NullMarked
package dev.cinch.csp.internal;

import org.jspecify.annotations.NullMarked;
