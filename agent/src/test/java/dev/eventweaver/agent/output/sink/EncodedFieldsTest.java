package dev.eventweaver.agent.output.sink;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class EncodedFieldsTest {
  /** "Aa" and "BB" have one hash code, and so one place in the cache. */
  private static final List<String> TEXTS = List.of("", "Aa", "BB", "\"\\\n", "x".repeat(2_000));

  private final Random random = new Random(16);

  private String text() {
    return TEXTS.get(random.nextInt(TEXTS.size()));
  }

  private static ListenerInfo listener(String name, String signature) {
    return new ListenerInfo(
        name, "C", List.of(), 0, null, null, false, null, false, "core", null, signature);
  }

  @Test
  void eachRecordHasItsOwnWhateverCameBefore() {
    EncodedFields subjects = new EncodedFields();
    for (int i = 0; i < 2_000; i++) {
      String event = text();
      ListenerInfo listener = random.nextBoolean() ? null : listener(text(), text());
      JsonBuffer out = new JsonBuffer().begin("any");

      subjects.write(event, listener, out);
      out.end();

      Message record = Message.parse(out.toString());
      assertThat(record.text("event", "none")).isEqualTo(event.isEmpty() ? "none" : event);
      assertThat(record.text("listener", "none"))
          .isEqualTo(listener == null ? "none" : listener.name());
      assertThat(record.text("signature", ""))
          .isEqualTo(listener == null ? "" : listener.signature());
    }
  }
}
