/** The only classes that name the optional libraries. They may have a class loader of their own. */
@NullMarked
package dev.cinch.compression.internal.codec.binding;

import org.jspecify.annotations.NullMarked;
