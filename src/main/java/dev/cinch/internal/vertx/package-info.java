/** What Cinch needs of Vert.x's internals, which differ between its major versions. Not API. */
@NullMarked
package dev.cinch.internal.vertx;

import org.jspecify.annotations.NullMarked;
