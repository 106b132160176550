/**
 * The negotiation of RFC 9842: which dictionary a request names, and what a response offers. Not
 * API.
 */
@NullMarked
package dev.cinch.compression.internal.dictionary;

import org.jspecify.annotations.NullMarked;
