package dev.cinch.quarkus.deployment;

import io.quarkus.vertx.http.deployment.HttpRootPathBuildItem;
import io.quarkus.vertx.http.deployment.NonApplicationRootPathBuildItem;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.eclipse.microprofile.config.Config;

/** Reads Quarkus' own settings by name, since their classes differ between its versions. */
record QuarkusSettings(Config config) {
  // As quarkus.swagger-ui.path and quarkus.smallrye-graphql.ui.root-path, or their variables.
  private static final String PATH_OF_A_UI = "quarkus\\.(?!cinch\\.).*[.-]ui[.-](root[.-])?path";

  /** Returns where Quarkus and its extensions have pages, below the application's root. */
  List<String> ownPages(HttpRootPathBuildItem root, NonApplicationRootPathBuildItem framework) {
    Stream<String> ofExtensions =
        StreamSupport.stream(config.getPropertyNames().spliterator(), false)
            .filter(name -> name.matches(PATH_OF_A_UI))
            .flatMap(name -> config.getOptionalValue(name, String.class).stream());
    String base = root.getRootPath().replaceFirst("/$", "");
    return Stream.concat(
            Stream.of(framework.getNonApplicationRootPath()),
            Stream.concat(Stream.of("dev-ui"), ofExtensions).map(framework::resolvePath))
        .map(path -> path.replaceFirst("/$", ""))
        .filter(path -> path.startsWith(base + "/"))
        .map(path -> path.substring(base.length()))
        .distinct()
        .collect(Collectors.toCollection(ArrayList::new));
  }

  /** Returns a list that the application has set, and nothing for Quarkus' default. */
  List<String> given(String name) {
    List<String> values = new ArrayList<>();
    if (config.getConfigValue(name).getSourceOrdinal() > 0) {
      config
          .getOptionalValues(name, String.class)
          .ifPresent(all -> all.forEach(value -> values.add(value.strip())));
    }
    return values;
  }

  int compressionLevel() {
    return config.getOptionalValue("quarkus.http.compression-level", Integer.class).orElse(-1);
  }
}
