package dev.eventweaver.agent.dispatch.rule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RulesTest {
  private static final ListenerInfo MAILER =
      new ListenerInfo(
          "mail",
          "shop.Mailer",
          List.of("shop.Order"),
          0,
          null,
          null,
          false,
          null,
          false,
          "core",
          null,
          "");

  private static Rules rules(String... texts) {
    Rules rules = new Rules();
    for (String text : texts) {
      String[] parts = text.split("=", 2);
      Route route =
          parts[0].equals("reset")
              ? Route.AS_WRITTEN
              : Route.valueOf(parts[0].toUpperCase(Locale.ROOT));
      rules = rules.plus(List.of(new Rule(route, parts[1])));
    }
    return rules;
  }

  @ParameterizedTest
  @ValueSource(strings = {"mail", "shop.Mailer", "shop.Order"})
  void theLastMatchWinsWhicheverNameItMatches(String name) {
    assertThat(rules("async=mail", "async=shop.*", "sync=" + name).decide(MAILER, "shop.Order"))
        .hasToString("sync=" + name);
  }

  @Test
  void switchingBackAndForthKeepsOneRule() {
    assertThat(rules("async=mail", "sync=mail", "async=mail").list()).hasToString("[async=mail]");
  }

  @Test
  void aResetRemovesWhatItCoversAndIsAnExceptionToTheRest() {
    assertThat(rules("async=shop.Mailer", "sync=shop.Order", "reset=shop.*").isEmpty()).isTrue();
    assertThat(rules("async=*", "reset=mail").decide(MAILER, "shop.Order")).isNull();
    assertThat(rules("async=*", "reset=other").decide(MAILER, "shop.Order")).hasToString("async=*");
  }

  @Test
  void aRuleThatLostStillMatched() {
    Rules rules = rules("async=mail", "sync=*", "async=nobody");
    rules.decide(MAILER, "shop.Order");

    assertThat(rules.unmatched()).hasToString("[async=nobody]");
  }
}
