package dev.cinch;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.cinch");

  @Test
  void noPackagesFormACycle() {
    slices().matching("dev.cinch.(**)").should().beFreeOfCycles().check(MAIN);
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
            "dev.cinch.reporting",
            "dev.cinch.config")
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
            "dev.cinch.reporting",
            "dev.cinch.config")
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
  void codecsKnowNothingOfVertx() {
    noClasses()
        .that()
        .resideInAPackage("..codec")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.vertx..")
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
