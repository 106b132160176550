package dev.cinch.quarkus.deployment;

import static java.util.Objects.requireNonNull;

import dev.cinch.quarkus.internal.CompressionMarks;
import dev.cinch.quarkus.internal.RestCompressionMark;
import io.quarkus.bootstrap.classloading.QuarkusClassLoader;
import io.quarkus.deployment.annotations.BuildProducer;
import io.quarkus.deployment.annotations.BuildStep;
import io.quarkus.deployment.builditem.BytecodeTransformerBuildItem;
import io.quarkus.resteasy.reactive.server.spi.MethodScannerBuildItem;
import io.quarkus.vertx.http.Compressed;
import io.quarkus.vertx.http.Uncompressed;
import java.util.List;
import java.util.Map;
import org.jboss.jandex.ClassInfo;
import org.jboss.jandex.DotName;
import org.jboss.jandex.MethodInfo;
import org.jboss.resteasy.reactive.common.processor.EndpointIndexer;
import org.jboss.resteasy.reactive.common.processor.transformation.AnnotationStore;
import org.jboss.resteasy.reactive.server.model.FixedHandlerChainCustomizer;
import org.jboss.resteasy.reactive.server.model.HandlerChainCustomizer;
import org.jboss.resteasy.reactive.server.processor.scanning.MethodScanner;

/**
 * Passes {@code @Compressed} and {@code @Uncompressed} on to Cinch. Quarkus itself reads them only
 * while its own compression is on.
 */
class AnnotationsProcessor {
  private static final String ROUTES = "io.quarkus.vertx.web.runtime.VertxWebRecorder";
  private static final String MARK = "Lio/quarkus/vertx/http/runtime/HttpCompression;";

  @BuildStep
  void ofReactiveRoutes(BuildProducer<BytecodeTransformerBuildItem> changes) {
    if (QuarkusClassLoader.isClassPresentAtRuntime(ROUTES)) {
      changes.produce(
          HandlerWrapping.of(
              ROUTES,
              "compressRouteHandler",
              "(" + HandlerWrapping.HANDLER + MARK,
              CompressionMarks.class,
              "around",
              MARK));
    }
  }

  @BuildStep
  MethodScannerBuildItem ofRestMethods() {
    return new MethodScannerBuildItem(new Scanner());
  }

  private static final class Scanner implements MethodScanner {
    @Override
    public List<HandlerChainCustomizer> scan(
        MethodInfo method, ClassInfo endpoint, Map<String, Object> context) {
      AnnotationStore annotations =
          (AnnotationStore)
              requireNonNull(context.get(EndpointIndexer.METHOD_CONTEXT_ANNOTATION_STORE));
      boolean uncompressed =
          annotations.hasAnnotation(method, DotName.createSimple(Uncompressed.class));
      if (!uncompressed
          && !annotations.hasAnnotation(method, DotName.createSimple(Compressed.class))) {
        return List.of();
      }
      RestCompressionMark mark = new RestCompressionMark();
      mark.setCompressed(!uncompressed);
      // As early as it can be, so that it also holds for what a filter or a mapper answers.
      return List.of(
          new FixedHandlerChainCustomizer(mark, HandlerChainCustomizer.Phase.AFTER_MATCH));
    }
  }
}
