package dev.cinch.compression.internal.cache;

import dev.cinch.compression.internal.codec.Bytes;
import dev.cinch.compression.internal.codec.Codec;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Large bodies that are being encoded now. The worker queue bounds their number. */
final class Flights {
  private record Key(long fingerprint, Codec codec) {}

  private record Flight(Bytes body, CompletableFuture<Bytes> encoded) {}

  private final Map<Key, Flight> flights = new ConcurrentHashMap<>();

  CompletableFuture<Bytes> join(
      long fingerprint, Codec codec, Bytes body, Supplier<CompletableFuture<Bytes>> work) {
    Key key = new Key(fingerprint, codec);
    Flight own = new Flight(body, new CompletableFuture<>());
    Flight other = flights.putIfAbsent(key, own);
    if (other != null) {
      // If the other one fails, this response makes its own attempt.
      return other.body().sameAs(body)
          ? other.encoded().exceptionallyCompose(failure -> work.get())
          : work.get();
    }
    return work.get()
        .whenComplete(
            (encoded, failure) -> {
              flights.remove(key);
              // An application that changed its buffer in the meantime must not spoil others'
              // responses.
              if (failure == null && BodyCache.fingerprint(body) == fingerprint) {
                own.encoded().complete(encoded);
              } else {
                own.encoded().cancel(false);
              }
            });
  }
}
