package dev.eventweaver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

/** Conditions beyond Spring's. These tests are compiled without parameter names. */
@SuppressWarnings("unused") // Core calls the listener methods.
class ConditionTest extends GlobalTest {
  public record Sale(int total, Object extra) {
    public boolean compiled() {
      return StackWalker.getInstance()
          .walk(frames -> frames.skip(1).findFirst())
          .orElseThrow()
          .getClassName()
          .contains("CompiledExpression");
    }
  }

  @Test
  void theEventIsReachableByAnyName() {
    Events.register(
        new Object() {
          @EventListener(condition = "#sale.total > 1")
          void a(Sale sale) {
            heard.add("name");
          }

          @EventListener(condition = "#event.total > 1")
          void b(Sale sale) {
            heard.add("event");
          }

          @EventListener(condition = "#event.payload.total > 1")
          void c(Sale sale) {
            heard.add("envelope");
          }

          @EventListener(classes = Sale.class, condition = "#event.total > 1")
          void d() {
            heard.add("none");
          }
        });
    Events.publishEvent(new Sale(1, null));
    Events.publishEvent(new Sale(2, null));
    assertThat(heard).containsExactly("name", "event", "envelope", "none");
  }

  @Test
  void aHotConditionIsCompiled() {
    Events.register(
        new Object() {
          @EventListener(condition = "#a0.compiled()")
          void on(Sale sale) {
            heard.add("compiled");
          }
        });
    Events.publishEvent(new Sale(1, null));
    assertThat(heard).isEmpty();
    for (int i = 0; i < 1_000; i++) {
      Events.publishEvent(new Sale(1, null));
    }
    assertThat(heard).isNotEmpty();
  }

  @Test
  void aHotConditionStillCopesWithNewTypes() {
    Events.register(
        new Object() {
          @EventListener(condition = "#a0.extra > 1")
          void field(Sale sale) {
            heard.add("field");
          }

          @EventListener(condition = "#a0 > 1")
          void whole(Number number) {
            heard.add("whole");
          }
        });
    for (int i = 0; i < 1_000; i++) {
      Events.publishEvent(new Sale(0, 1));
      Events.publishEvent(1);
    }
    Events.publishEvent(new Sale(0, 1.5));
    Events.publishEvent(1.5);
    assertThat(heard).containsExactly("field", "whole");
  }

  @Test
  void anUnknownNameIsReportedWithTheRemedy() {
    Events.register(
        new Object() {
          @EventListener(condition = "@nobody.ready")
          void on(String event) {}
        });
    assertThatThrownBy(() -> Events.publishEvent("x"))
        .hasMessageContainingAll("'nobody'", "registerBean");
  }
}
