package dev.eventweaver.agent.support.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class GlobTest {
  private static String word(Random random, String letters, int maxLength) {
    return random
        .ints(random.nextInt(maxLength), 0, letters.length())
        .mapToObj(i -> letters.substring(i, i + 1))
        .collect(Collectors.joining());
  }

  @Test
  void agreesWithARegularExpression() {
    Random random = new Random(1);
    for (int i = 0; i < 50_000; i++) {
      String pattern = word(random, "aab.$**", 9);
      String text = word(random, "aab.$", 12);
      String expression =
          Arrays.stream(pattern.split("\\*", -1))
              .map(Pattern::quote)
              .collect(Collectors.joining(".*"));

      assertThat(new Glob(pattern).matches(text))
          .as("%s on %s", pattern, text)
          .isEqualTo(text.matches(expression));
    }
  }

  @Test
  void answersWhereBacktrackingOrANaiveSearchNeverWould() {
    String text = "a".repeat(2_000_000);

    assertThat(new Glob("*a".repeat(1_000) + "*b*").matches(text)).isFalse();
    assertThat(new Glob("*" + "a".repeat(1_000_000) + "b*").matches(text + "b")).isTrue();
  }
}
