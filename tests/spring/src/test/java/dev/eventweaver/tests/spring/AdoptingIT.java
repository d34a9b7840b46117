package dev.eventweaver.tests.spring;

import static dev.eventweaver.tests.spring.Output.agentLines;
import static dev.eventweaver.tests.spring.Output.step;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Listeners that no context owns, and those written against core. */
@ParameterizedClass
@EnumSource(Boot.class)
class AdoptingIT {
  /** All that Spring delivers to by itself. */
  static final List<String> OWNED =
      Stream.of(
              "singleton earlier lazy prototype scoped proxy product filtered registered supplied added wrapped"
                  .split(" "))
          .map(route -> "main " + route)
          .toList();

  private static Result adopting;
  private static Result unasked;

  @Parameter Boot boot;

  @BeforeParameterizedClassInvocation
  static void run(Boot boot) {
    adopting = run(boot, "adopt=owned");
    unasked = run(boot, "");
  }

  private static Result run(Boot boot, String options) {
    return boot.jvm()
        .classPath(Project.CORE)
        .agent(options)
        .start("owned.Owned")
        .finish()
        .succeeded();
  }

  @Test
  void whatAContextOwnsHearsOnceAndTheRestAfterIt() {
    assertThat(step(unasked, "routes")).containsExactlyInAnyOrderElementsOf(OWNED);
    for (String name : List.of("routes", "routes again")) {
      List<String> heard = step(adopting, name);
      assertThat(heard.subList(0, OWNED.size())).containsExactlyInAnyOrderElementsOf(OWNED);
      assertThat(heard.subList(OWNED.size(), heard.size()))
          .containsExactlyInAnyOrder("main added's method", "main helper", "main too late");
    }
    assertThat(agentLines(adopting)).isEmpty();
  }

  @Test
  void adoptedListenersHaveSpringsSemantics() {
    assertThat(step(adopting, "adopted"))
        .containsExactly(
            "main bean", "main large", "main twin", "main twin", "main last", "main answered");
    assertThat(step(adopting, "commit")).containsExactly("main published", "main committed");
    assertThat(step(adopting, "failure")).containsExactly("main caught IllegalStateException");
  }

  @Test
  void theyWorkWithNoContext() {
    assertThat(step(adopting, "no context"))
        .containsExactly("main twin", "main twin", "main last", "main answered");
  }

  @Test
  void closingOneUnregistersIt() {
    assertThat(step(adopting, "closed listener"))
        .containsExactly("main bean", "main twin", "main twin");
  }

  @Test
  void withoutAdoptTheyDrawOneHint() {
    assertThat(step(unasked, "adopted")).containsExactly("main bean");
    assertThat(unasked.err())
        .singleElement()
        .asString()
        .contains("owned.Owned$Stray", "adopt=owned");
  }

  @Test
  void aBeanWrittenAgainstCoreHearsThroughItsProxyFromWhenItIsWholeUntilItsContextCloses() {
    for (Result result : List.of(adopting, unasked)) {
      assertThat(step(result, "start")).containsExactly("main caught BeanCreationException");
      assertThat(step(result, "to core")).containsExactly("main bean", "main core bean true");
      assertThat(step(result, "from core")).containsExactly("main core bean true");
      assertThat(step(result, "configuration")).containsExactly("main configuration");
      assertThat(step(result, "closed context")).isEmpty();
    }
  }
}
