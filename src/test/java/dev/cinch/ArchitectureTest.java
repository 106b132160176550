package dev.cinch;

import static com.tngtech.archunit.core.domain.JavaAccess.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaAccess.Predicates.targetOwner;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.type;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.cinch.internal.vertx.VertxBridge;
import io.vertx.core.http.HttpServerResponse;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.cinch");

  /** A public type may hand its work to its own machinery, which in turn deals in public values. */
  @Test
  void noPackagesFormACycle() {
    slices()
        .matching("dev.cinch.(**)")
        .should()
        .beFreeOfCycles()
        .ignoreDependency(
            resideInAPackage("dev.cinch.csp"), resideInAPackage("dev.cinch.csp.internal.."))
        .ignoreDependency(
            resideInAPackage("dev.cinch.reporting"),
            resideInAPackage("dev.cinch.reporting.internal.."))
        .check(MAIN);
  }

  @Test
  void cspAndReportingKeepTheirMachineryInside() {
    classes()
        .that()
        .resideInAnyPackage("dev.cinch.csp", "dev.cinch.reporting")
        .and()
        .areTopLevelClasses()
        .and()
        .doNotHaveSimpleName("package-info")
        .should()
        .bePublic()
        .check(MAIN);
  }

  @Test
  void theBaseKnowsNothingAboveIt() {
    noClasses()
        .that()
        .resideInAnyPackage("dev.cinch.http", "dev.cinch.metrics", "dev.cinch.internal..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "dev.cinch.compression..",
            "dev.cinch.csp..",
            "dev.cinch.headers..",
            "dev.cinch.permissions",
            "dev.cinch.reporting..",
            "dev.cinch.config..")
        .check(MAIN);
  }

  @Test
  void theHeaderMachineryKnowsNoHandler() {
    noClasses()
        .that()
        .resideInAPackage("dev.cinch.headers.internal")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "dev.cinch.compression..",
            "dev.cinch.csp..",
            "dev.cinch.headers",
            "dev.cinch.permissions",
            "dev.cinch.reporting..",
            "dev.cinch.config..")
        .check(MAIN);
  }

  @Test
  void compressionKnowsNothingOfTheHeaderHandlers() {
    noClasses()
        .that()
        .resideInAPackage("dev.cinch.compression..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.cinch.headers..")
        .check(MAIN);
  }

  @Test
  void eachPartOfCompressionIsIgnorantOfThoseAboveIt() {
    List<String> parts =
        List.of(
            "intercept",
            "response",
            "body",
            "wire",
            "decide",
            "dictionary",
            "cache",
            "transform",
            "codec",
            "resources");
    for (int below = 1; below < parts.size(); below++) {
      noClasses()
          .that()
          .resideInAPackage("..compression.internal." + parts.get(below) + "..")
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(
              parts.subList(0, below).stream()
                  .map(part -> "..compression.internal." + part)
                  .toArray(String[]::new))
          .check(MAIN);
    }
  }

  /** What is above {@code response} has only the proxy to call. */
  @Test
  void oneClassCallsTheRealResponse() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "..internal.response",
            "..internal.body",
            "..internal.wire",
            "..internal.decide",
            "..internal.transform")
        .and()
        .doNotHaveSimpleName("RealResponse")
        .should()
        .accessTargetWhere(targetOwner(type(HttpServerResponse.class)))
        .check(MAIN);
  }

  /** A future of the application's that is completed anywhere else might be so under a lock. */
  @Test
  void oneClassPassesCompletionsToTheApplication() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "..internal.response", "..internal.body", "..internal.wire", "..internal.transform")
        .and()
        .doNotHaveSimpleName("CallbackQueue")
        .should()
        .accessTargetWhere(
            targetOwner(type(VertxBridge.class)).and(target(nameMatching("promise|emit"))))
        .check(MAIN);
  }

  @Test
  void codecsKnowNothingOfVertx() {
    noClasses()
        .that()
        .resideInAPackage("..codec..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.vertx..")
        .check(MAIN);
  }

  /** On the module path the rest of Cinch may be unable to read them. */
  @Test
  void onlyTheBindingsNameTheOptionalCodecs() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..codec.binding")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "..codec.binding",
            "com.aayushatharva..",
            "com.github.luben..",
            "com.fulcrumgenomics..",
            "com.jcraft..")
        .check(MAIN);
  }

  @Test
  void onlyTheBridgeTouchesVertxInternals() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.cinch.internal.vertx")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.vertx..impl..", "io.vertx..internal..")
        .check(MAIN);
  }
}
