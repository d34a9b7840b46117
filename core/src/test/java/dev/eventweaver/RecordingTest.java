package dev.eventweaver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.recording.Recording;
import dev.eventweaver.spi.Interceptor.Delivery;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

@RecordApplicationEvents
class RecordingTest extends GlobalTest {
  ApplicationEvents field;

  @Async
  static class Answers {
    @EventListener
    int on(String event) {
      return event.length();
    }
  }

  @RepeatedTest(2)
  void eachTestSeesItsOwnEventsAndThoseOfAsyncListeners(ApplicationEvents events) {
    assertThat(events).isSameAs(field);
    Events.register(new Answers());
    Events.publishEventAsync("four").join();
    assertThat(events.stream(Object.class)).containsExactly("four", 4);
    assertThat(events.stream(PayloadApplicationEvent.class)).hasSize(2);
    events.clear();
    assertThat(events.stream()).isEmpty();
    Events.publishEvent(5L);
  }

  @Test
  void eventsFromListenersThatTheAgentMovedAreRecorded() {
    Events.register(new Answers());
    PORT.intercept(new Transcript(delivery -> new Thread(delivery::runHere).start()));
    Events.publishEventAsync("moved").join();
    assertThat(field.stream(Integer.class)).containsExactly(5);
  }

  @Test
  void whatFollowsFromAnotherTestIsLeftOut() {
    Queue<Delivery> moved = new ConcurrentLinkedQueue<>();
    Events.register(new Answers());
    PORT.intercept(new Transcript(moved::add));
    Recording other = new Recording();
    CompletableFuture.runAsync(
            () -> {
              other.start();
              Events.publishEvent("theirs");
            },
            task -> new Thread(task).start())
        .join();
    moved.remove().runHere();
    other.stop();
    assertThat(other.stream(Object.class)).containsExactly("theirs", 6);
    assertThat(field.stream()).isEmpty();
  }
}
