package dev.cinch.quarkus.deployment;

import dev.cinch.quarkus.internal.CinchRecorder;
import dev.cinch.quarkus.internal.CinchSetup;
import dev.cinch.quarkus.internal.FrameworkPaths;
import dev.cinch.quarkus.internal.TemplateNonce;
import io.quarkus.arc.deployment.AdditionalBeanBuildItem;
import io.quarkus.arc.deployment.SyntheticBeanBuildItem;
import io.quarkus.deployment.annotations.BuildStep;
import io.quarkus.deployment.annotations.ExecutionTime;
import io.quarkus.deployment.annotations.Record;
import io.quarkus.deployment.builditem.BytecodeTransformerBuildItem;
import io.quarkus.deployment.builditem.FeatureBuildItem;
import io.quarkus.deployment.metrics.MetricsCapabilityBuildItem;
import io.quarkus.runtime.metrics.MetricsFactory;
import io.quarkus.vertx.http.deployment.HttpRootPathBuildItem;
import io.quarkus.vertx.http.deployment.NonApplicationRootPathBuildItem;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
    return AdditionalBeanBuildItem.unremovableOf(TemplateNonce.class);
  }

  @BuildStep(onlyIf = CinchEnabled.class)
  @Record(ExecutionTime.STATIC_INIT)
  SyntheticBeanBuildItem frameworkPaths(
      CinchRecorder recorder,
      HttpRootPathBuildItem root,
      NonApplicationRootPathBuildItem framework) {
    String swagger =
        ConfigProvider.getConfig()
            .getOptionalValue("quarkus.swagger-ui.path", String.class)
            .orElse("swagger-ui");
    String base = root.getRootPath().replaceFirst("/$", "");
    List<String> prefixes =
        Stream.of(
                framework.getNonApplicationRootPath(),
                framework.resolvePath("dev-ui"),
                framework.resolvePath(swagger))
            .map(path -> path.replaceFirst("/$", ""))
            .filter(path -> path.startsWith(base + "/"))
            .map(path -> path.substring(base.length()))
            .collect(Collectors.toCollection(ArrayList::new));
    return SyntheticBeanBuildItem.configure(FrameworkPaths.class)
        .scope(Singleton.class)
        .supplier(recorder.frameworkPaths(base, prefixes))
        .done();
  }

  @BuildStep(onlyIf = CinchEnabled.class)
  BytecodeTransformerBuildItem wrapTheRouter() {
    return new BytecodeTransformerBuildItem(
        RouterWrapping.CLASS, (name, visitor) -> new RouterWrapping(visitor));
  }
}
