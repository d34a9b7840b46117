package dev.eventweaver.agent;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses AGENT = new ClassFileImporter().importPath("target/classes");
  private static final String ROOT = "dev.eventweaver.agent";
  private static final List<String> PARTS =
      List.of(
          "support",
          "weave",
          "trace",
          "dispatch",
          "engine",
          "source",
          "check",
          "outbox",
          "output",
          "control");
  private static final String[] GUESTS = {ROOT + ".source.core..", ROOT + "..guest.."};

  @Test
  void eachPartDependsOnlyOnThoseBeforeIt() {
    String[] parts = PARTS.stream().map(part -> ROOT + "." + part + "..").toArray(String[]::new);
    classes()
        .that()
        .resideInAPackage(ROOT + ".*..")
        .should()
        .resideInAnyPackage(parts)
        .check(AGENT);
    for (int i = 0; i < parts.length; i++) {
      String[] later =
          Stream.concat(Stream.of(parts).skip(i + 1), Stream.of(ROOT)).toArray(String[]::new);
      noClasses()
          .that()
          .resideInAPackage(parts[i])
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(later)
          .check(AGENT);
    }
  }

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
        .resideOutsideOfPackages(GUESTS)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "dev.eventweaver", "dev.eventweaver.spi", "org.springframework..", GUESTS[0], GUESTS[1])
        .check(AGENT);
  }

  @Test
  void theAgentNeverAsksForACollection() {
    noClasses()
        .should()
        .callMethod(System.class, "gc")
        .orShould()
        .callMethod(Runtime.class, "gc")
        .check(AGENT);
  }
}
