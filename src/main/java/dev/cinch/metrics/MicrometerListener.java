package dev.cinch.metrics;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;

/**
 * Counts into a Micrometer registry, under names that start with {@code cinch.}. Make one for a
 * registry, and give it to every handler. It needs {@code io.micrometer:micrometer-core}.
 */
public final class MicrometerListener implements CinchListener {
  private record Meters(
      Counter bytesIn,
      Counter bytesOut,
      Timer time,
      Counter cacheHits,
      Counter usual,
      Counter denser,
      AtomicInteger encoders) {}

  private final MeterRegistry registry;
  private final AtomicBoolean hasBudget = new AtomicBoolean();
  private final Map<String, Meters> byCoding = new ConcurrentHashMap<>();
  private final Map<SkipReason, Counter> skips = new ConcurrentHashMap<>();

  /** Registers its meters as they are first needed. */
  public MicrometerListener(MeterRegistry registry) {
    this.registry = requireNonNull(registry, "registry");
  }

  @Override
  public void compressed(String coding, long bytesIn, long bytesOut, long nanos) {
    Meters meters = meters(coding);
    meters.bytesIn().increment((double) bytesIn);
    meters.bytesOut().increment((double) bytesOut);
    meters.time().record(nanos, TimeUnit.NANOSECONDS);
  }

  @Override
  public void effortChosen(String coding, boolean denser) {
    Meters meters = meters(coding);
    (denser ? meters.denser() : meters.usual()).increment();
  }

  @Override
  public void skipped(SkipReason reason) {
    skips
        .computeIfAbsent(
            reason,
            first ->
                registry.counter(
                    "cinch.compression.skips", "reason", first.name().toLowerCase(Locale.ROOT)))
        .increment();
  }

  @Override
  public void cacheHit(String coding) {
    meters(coding).cacheHits().increment();
  }

  @Override
  public void encoderOpened(String coding) {
    meters(coding).encoders().incrementAndGet();
  }

  @Override
  public void encoderReleased(String coding) {
    meters(coding).encoders().decrementAndGet();
  }

  @Override
  public void memoryBudget(LongSupplier used, LongSupplier limit) {
    if (hasBudget.getAndSet(true)) {
      return;
    }
    Gauge.builder("cinch.compression.memory.used", used::getAsLong)
        .baseUnit("bytes")
        .register(registry);
    Gauge.builder("cinch.compression.memory.limit", limit::getAsLong)
        .baseUnit("bytes")
        .register(registry);
  }

  @Override
  public void reportReceived(String type) {
    registry.counter("cinch.reports", "type", type).increment();
  }

  @Override
  public void reportsDropped(DropReason reason, int count) {
    registry
        .counter("cinch.reports.dropped", "reason", reason.name().toLowerCase(Locale.ROOT))
        .increment(count);
  }

  private Meters meters(String coding) {
    return byCoding.computeIfAbsent(
        coding,
        first -> {
          Tags tags = Tags.of("coding", first);
          AtomicInteger encoders = new AtomicInteger();
          registry.gauge("cinch.compression.encoders", tags, encoders);
          return new Meters(
              registry.counter("cinch.compression.bytes.in", tags),
              registry.counter("cinch.compression.bytes.out", tags),
              registry.timer("cinch.compression.time", tags),
              registry.counter("cinch.compression.cache.hits", tags),
              registry.counter("cinch.compression.effort", tags.and("effort", "usual")),
              registry.counter("cinch.compression.effort", tags.and("effort", "denser")),
              encoders);
        });
  }
}
