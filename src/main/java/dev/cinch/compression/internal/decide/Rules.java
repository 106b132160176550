package dev.cinch.compression.internal.decide;

import dev.cinch.compression.internal.codec.Codec;
import dev.cinch.compression.internal.codec.Padding;
import dev.cinch.compression.internal.dictionary.Dictionaries;
import dev.cinch.internal.Events;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A compression policy as the inner layers use it.
 *
 * @param codecs those that loaded, in the server's order
 * @param ordered whether the user chose that order, which then holds over any difference in size
 * @param included the media types that the user asked for by a pattern
 * @param keepRangesOver the length past which a response that offers ranges is left alone
 * @param codecsFor narrows, reorders or tunes the codecs for one response
 */
public record Rules(
    List<Codec> codecs,
    boolean ordered,
    boolean adaptiveEffort,
    @Nullable BiFunction<HttpServerRequest, HttpServerResponse, List<Codec>> codecsFor,
    @Nullable String assumedCoding,
    long threshold,
    BiPredicate<HttpServerRequest, HttpServerResponse> filter,
    Predicate<String> mediaTypes,
    Predicate<String> included,
    long keepRangesOver,
    Tags.Mode tags,
    boolean precompressed,
    Dictionaries dictionaries,
    boolean skipCrossSite,
    @Nullable Padding padding,
    Events events) {}
