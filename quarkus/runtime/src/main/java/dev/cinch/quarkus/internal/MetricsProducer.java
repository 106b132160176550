package dev.cinch.quarkus.internal;

import dev.cinch.metrics.CinchListener;
import dev.cinch.metrics.MicrometerListener;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.arc.DefaultBean;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;

/**
 * A bean only where Micrometer is present. A listener bean of the application's takes its place.
 */
@Singleton
public class MetricsProducer {
  @Produces
  @Singleton
  @DefaultBean
  CinchListener listener(MeterRegistry registry) {
    return new MicrometerListener(registry);
  }
}
