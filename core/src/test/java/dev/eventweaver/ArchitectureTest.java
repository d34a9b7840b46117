package dev.eventweaver;

import static com.tngtech.archunit.core.domain.JavaModifier.PUBLIC;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final String API = "dev.eventweaver";
  private static final JavaClasses CORE = new ClassFileImporter().importPath(Javac.CORE);

  /** Each may use only those before it. The API stands on both sides: it is used, and it uses. */
  private static final List<String> PACKAGES =
      List.of("spi", "support", "reflect", "spel", "dispatch", "declaration", "hub", "recording");

  @Test
  void internalPackagesDependOneWay() {
    for (JavaClass type : CORE) {
      if (!type.getPackageName().equals(API)) {
        int rank = rankOf(type);
        assertThat(rank).as(type.getName()).isNotNegative();
        assertThat(type.getDirectDependenciesFromSelf())
            .allMatch(dependency -> rankOf(dependency.getTargetClass()) <= rank);
      }
    }
  }

  private static int rankOf(JavaClass type) {
    return PACKAGES.indexOf(type.getPackageName().replace(API + ".", ""));
  }

  @Test
  void theEngineIsUnawareOfTheApi() {
    noClasses()
        .that()
        .resideInAnyPackage("..spi", "..support", "..reflect", "..spel", "..dispatch")
        .should()
        .dependOnClassesThat()
        .resideInAPackage(API)
        .check(CORE);
  }

  /** These two build the global context without initialising a class that the agent waits on. */
  @Test
  void theApiPackageHoldsLittleElse() {
    assertThat(CORE.getPackage(API).getClasses())
        .filteredOn(type -> type.isTopLevelClass() && !type.getModifiers().contains(PUBLIC))
        .map(JavaClass::getSimpleName)
        .isSubsetOf("Global", "CorePort", "package-info");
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
