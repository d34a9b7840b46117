package dev.eventweaver.agent.output.sink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import java.io.IOException;
import java.util.Random;
import org.junit.jupiter.api.Test;

class JsonBufferTest {
  private final JsonBuffer buffer = new JsonBuffer();
  private final Random random = new Random(7);

  private void checkNumber(long value) {
    buffer.truncate(0);
    assertThat(buffer.number(value).toString()).isEqualTo(Long.toString(value));
  }

  @Test
  void writesNumbersAsTheJdkDoes() {
    for (long group = 0; group < 10_000; group++) {
      checkNumber(group);
      checkNumber(group * 10_001);
      checkNumber(random.nextLong() >>> (1 + random.nextInt(63)));
    }
    for (long power = 1; power <= Long.MAX_VALUE / 10; power *= 10) {
      checkNumber(power - 1);
      checkNumber(power);
    }
    checkNumber(Long.MAX_VALUE);
  }

  @Test
  void anyTextComesBackFromAParserAndHoldsNoControlCharacter() throws IOException {
    JsonFactory json = new JsonFactory();
    for (int i = 0; i < 10_000; i++) {
      int[] points =
          random
              .ints(random.nextInt(i % 50 == 0 ? 900 : 6), 0, i % 2 == 0 ? 0xa0 : 0x2100)
              .toArray();
      String text = new String(points, 0, points.length);
      buffer.truncate(0);
      String encoded = buffer.string(text).toString();

      assertThat(encoded.chars().noneMatch(Character::isISOControl)).isTrue();
      try (JsonParser parser = json.createParser(encoded)) {
        assertThat(parser.nextTextValue()).isEqualTo(text);
      }
    }
  }
}
