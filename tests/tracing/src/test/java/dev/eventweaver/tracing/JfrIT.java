package dev.eventweaver.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import java.nio.file.Path;
import java.util.List;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import store.Store;

class JfrIT {
  private static RecordedEvent only(List<RecordedEvent> events, String field, String ending) {
    String type = field.equals("event") ? "eventweaver.Publication" : "eventweaver.Delivery";
    List<RecordedEvent> found =
        events.stream()
            .filter(event -> event.getEventType().getName().equals(type))
            .filter(event -> event.getString(field).endsWith(ending))
            .toList();
    assertThat(found).hasSize(1);
    return found.get(0);
  }

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void publicationsAndDeliveriesAreInARealRecording(Jdk jdk, @TempDir Path folder)
      throws Exception {
    Path recording = folder.resolve("app.jfr");
    // The last step waits for the queue, which the recorder's own shutdown hook would not.
    Jvm.on(jdk)
        .flags("-XX:StartFlightRecording:filename=" + recording)
        .agent("trace=jfr,async=*Mailer#send")
        .run(Store.class, "order", "charge", "close")
        .quiet();

    List<RecordedEvent> events = RecordingFile.readAllEvents(recording);
    RecordedEvent placed = only(events, "event", "Placed");
    assertThat(placed.getString("site")).startsWith("store.Store#once:");
    assertThat(placed.getEventType().getCategoryNames()).containsExactly("Eventweaver");
    RecordedEvent reserve = only(events, "listener", "#reserve");
    assertThat(reserve.getLong("parent")).isEqualTo(placed.getLong("id"));
    assertThat(reserve.getDuration()).isPositive().isLessThan(placed.getDuration());
    assertThat(only(events, "event", "Low").getLong("parent")).isEqualTo(reserve.getLong("id"));
    RecordedEvent send = only(events, "listener", "#send");
    assertThat(send.getString("mode")).isEqualTo("queued");
    assertThat(send.getDuration("queued")).isPositive();
    assertThat(send.getThread().getJavaName()).startsWith("eventweaver-worker");
    RecordedEvent charge = only(events, "listener", "#charge");
    assertThat(charge.getString("outcome")).isEqualTo("failed");
    assertThat(charge.getString("error")).endsWith(Store.NASTY);
  }

  @Test
  void withoutARecordingItSaysHowToStartOne() {
    assertThat(Jvm.onCurrentJdk().agent("trace=jfr").run(Store.class, "order").succeeded().err())
        .singleElement()
        .asString()
        .contains("recorded nothing", "-XX:StartFlightRecording");
  }
}
