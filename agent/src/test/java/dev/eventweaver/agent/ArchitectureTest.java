package dev.eventweaver.agent;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses AGENT = new ClassFileImporter().importPath("target/classes");

  @Test
  void packagesDependOneWay() {
    slices().matching("dev.eventweaver.(**)").should().beFreeOfCycles().check(AGENT);
  }

  @Test
  void theLauncherAndTheBridgeUseOnlyTheJdk() {
    for (String shell : List.of("dev.eventweaver.launcher", "dev.eventweaver.bridge")) {
      classes()
          .that()
          .resideInAPackage(shell)
          .should()
          .onlyDependOnClassesThat()
          .resideInAnyPackage(shell, "java..", "org.jspecify..")
          .check(AGENT);
    }
  }

  @Test
  void onlyGuestsNameTheApplicationsTypesOrEachOther() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "dev.eventweaver.agent.source.core..", "dev.eventweaver.agent.source.spring.guest..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "dev.eventweaver",
            "dev.eventweaver.spi",
            "org.springframework..",
            "dev.eventweaver.agent.source.core..",
            "dev.eventweaver.agent.source.spring.guest..")
        .check(AGENT);
  }
}
