package dev.eventweaver.agent.support.log;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TextTest {
  @Test
  void escapesWhatWouldSteerATerminalAndKeepsTheRest() {
    assertThat(Text.plain("a\nb\u001b[2J\u009b\u202e é 世界 <b>"))
        .isEqualTo("a\\nb\\u001b[2J\\u009b\\u202e é 世界 <b>");
  }

  @Test
  void describesAThrowableWhoseMessageThrows() {
    class Broken extends RuntimeException {
      @Override
      public String getMessage() {
        throw new IllegalStateException();
      }
    }

    assertThat(Text.describe(new Broken())).isEqualTo(Broken.class.getName());
  }
}
