package dev.cinch.quarkus.deployment;

import dev.cinch.compression.CompressionHandler;
import dev.cinch.quarkus.internal.BuildFacts;
import dev.cinch.quarkus.internal.CinchRecorder;
import dev.cinch.quarkus.internal.CinchSetup;
import dev.cinch.quarkus.internal.TemplateNonce;
import io.quarkus.arc.deployment.AdditionalBeanBuildItem;
import io.quarkus.arc.deployment.SyntheticBeanBuildItem;
import io.quarkus.bootstrap.classloading.QuarkusClassLoader;
import io.quarkus.deployment.Capabilities;
import io.quarkus.deployment.Capability;
import io.quarkus.deployment.annotations.BuildProducer;
import io.quarkus.deployment.annotations.BuildStep;
import io.quarkus.deployment.annotations.ExecutionTime;
import io.quarkus.deployment.annotations.Record;
import io.quarkus.deployment.builditem.AdditionalIndexedClassesBuildItem;
import io.quarkus.deployment.builditem.BytecodeTransformerBuildItem;
import io.quarkus.deployment.builditem.FeatureBuildItem;
import io.quarkus.deployment.metrics.MetricsCapabilityBuildItem;
import io.quarkus.runtime.metrics.MetricsFactory;
import io.quarkus.vertx.http.deployment.HttpRootPathBuildItem;
import io.quarkus.vertx.http.deployment.NonApplicationRootPathBuildItem;
import jakarta.inject.Singleton;
import java.util.Optional;
import org.eclipse.microprofile.config.ConfigProvider;

/** Adds the beans, and wraps Quarkus' router. */
class CinchProcessor {
  @BuildStep(onlyIf = CinchEnabled.class)
  FeatureBuildItem feature() {
    return new FeatureBuildItem("cinch");
  }

  @BuildStep(onlyIf = CinchEnabled.class)
  AdditionalBeanBuildItem beans(Optional<MetricsCapabilityBuildItem> metrics) {
    AdditionalBeanBuildItem.Builder beans =
        AdditionalBeanBuildItem.builder().addBeanClass(CinchSetup.class).setUnremovable();
    if (metrics.isPresent() && metrics.get().metricsSupported(MetricsFactory.MICROMETER)) {
      // By name, since the class cannot load without Micrometer.
      beans.addBeanClass("dev.cinch.quarkus.internal.MetricsProducer");
    }
    return beans.build();
  }

  /** It serves handlers that are mounted by hand too. */
  @BuildStep
  AdditionalBeanBuildItem templateNonce() {
    AdditionalBeanBuildItem.Builder beans =
        AdditionalBeanBuildItem.builder().addBeanClass(TemplateNonce.class).setUnremovable();
    if (QuarkusClassLoader.isClassPresentAtRuntime("io.quarkus.qute.runtime.EngineProducer")) {
      beans.addBeanClass("dev.cinch.quarkus.internal.QuteNonce");
    }
    return beans.build();
  }

  @BuildStep(onlyIf = CinchEnabled.class)
  void deepLinksOfServlets(
      Capabilities capabilities, BuildProducer<AdditionalIndexedClassesBuildItem> classes) {
    if (capabilities.isPresent(Capability.SERVLET)) {
      classes.produce(
          new AdditionalIndexedClassesBuildItem("dev.cinch.quarkus.internal.DeepLinkFilter"));
    }
  }

  @BuildStep(onlyIf = CinchEnabled.class)
  @Record(ExecutionTime.STATIC_INIT)
  SyntheticBeanBuildItem facts(
      CinchRecorder recorder,
      HttpRootPathBuildItem root,
      NonApplicationRootPathBuildItem framework) {
    QuarkusSettings settings = new QuarkusSettings(ConfigProvider.getConfig());
    return SyntheticBeanBuildItem.configure(BuildFacts.class)
        .scope(Singleton.class)
        .supplier(
            recorder.facts(
                settings.ownPages(root, framework),
                settings.given("quarkus.http.compress-media-types"),
                settings.given("quarkus.http.compressors"),
                settings.compressionLevel()))
        .done();
  }

  @BuildStep(onlyIf = CinchEnabled.class)
  BytecodeTransformerBuildItem wrapTheRouter() {
    // Quarkus has no hook around its router, and this is the first thing that it puts there. Should
    // a later one lack the method, the handler still reaches the response by reflection.
    return HandlerWrapping.of(
        "io.quarkus.vertx.http.runtime.options.HttpServerCommonHandlers",
        "applyProxy",
        "(Lio/quarkus/vertx/http/runtime/ProxyConfig;" + HandlerWrapping.HANDLER,
        CompressionHandler.class,
        "wrap",
        "");
  }
}
