package dev.cinch.compression.internal.cache;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;

/** A body's bytes in one coding. */
public record Variant(Codec codec, Bytes bytes) {}
