package dev.eventweaver;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CORE = new ClassFileImporter().importPath(Javac.CORE);

  @Test
  void packagesDependOneWay() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .ensureAllClassesAreContainedInArchitecture()
        .layer("model")
        .definedBy("dev.eventweaver")
        .layer("dispatch")
        .definedBy("dev.eventweaver.dispatch")
        .layer("spel")
        .definedBy("dev.eventweaver.spel")
        .layer("reflect")
        .definedBy("dev.eventweaver.reflect")
        .layer("spi")
        .definedBy("dev.eventweaver.spi")
        .whereLayer("dispatch")
        .mayOnlyAccessLayers("reflect", "spi")
        .whereLayer("spel")
        .mayOnlyAccessLayers("reflect")
        .whereLayer("reflect")
        .mayNotAccessAnyLayer()
        .whereLayer("spi")
        .mayNotAccessAnyLayer()
        .check(CORE);
  }

  @Test
  void optionalLibrariesStayInTheirClasses() {
    noClasses()
        .that()
        .haveNameNotMatching(".*\\.(SpelCondition.*|RecordingExtension|RecordApplicationEvents)")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.springframework..", "org.junit..")
        .check(CORE);
  }
}
