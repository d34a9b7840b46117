package dev.eventweaver.agent.support.option;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SuggestionsTest {
  private static final Map<String, Boolean> NAMES =
      Map.of(
          "shop.Mailer", false,
          "shop.Mailer#onOrder", false,
          "shop.Mailer#onRefund", false,
          "shop.Books$Audit#onOrder", false,
          "shop.OrderPlaced", false,
          "spring.Mailer", true,
          "spring.ContextClosedEvent", true);

  @Test
  void aListInOnePairOfQuotesIsNamedAsTheCause() {
    assertThat(new Suggestions(NAMES).hint("shop.Mailer, shop.Books"))
        .contains("comma within quotes");
  }

  @ParameterizedTest
  @CsvSource({
    "Mailer#onOrder, shop.Mailer#onOrder",
    "com.shop.Mailer#onOrder, shop.Mailer#onOrder",
    "shop.mailer#onorder, shop.Mailer#onOrder",
    "shop.Mailer::onRefund, shop.Mailer#onRefund",
    "shop.Mailer.onRefund(Refund), shop.Mailer#onRefund",
    "shop.Mailr#onOrdre, shop.Mailer#onOrder",
    "Audit#onOrder, shop.Books$Audit#onOrder",
    "Mailer, shop.Mailer",
    "Mailer#*, shop.Mailer#onOrder or shop.Mailer#onRefund",
    "*OrderPlcaed, shop.OrderPlaced",
    "Placed, shop.OrderPlaced",
    "ContextClosed, spring.ContextClosedEvent",
    "other.Inventory#count,"
  })
  void namesWhatWasMeantAndNothingThatIsFar(String typed, String meant) {
    assertThat(new Suggestions(NAMES).hint(typed))
        .isEqualTo(meant == null ? "" : " Did you mean " + meant + "?");
  }
}
