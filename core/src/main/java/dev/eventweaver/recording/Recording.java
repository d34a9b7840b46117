package dev.eventweaver.recording;

import dev.eventweaver.ApplicationEvent;
import dev.eventweaver.ApplicationEvents;
import dev.eventweaver.PayloadApplicationEvent;
import dev.eventweaver.dispatch.Hooks;
import dev.eventweaver.dispatch.Router;
import dev.eventweaver.dispatch.Trail;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** One test's events. Threads that work for the test carry it as their trail's label. */
public final class Recording implements ApplicationEvents {
  private static final List<Recording> OPEN = new CopyOnWriteArrayList<>();

  private final Queue<ApplicationEvent> events = new ConcurrentLinkedQueue<>();

  public void start() {
    Trail.label(this);
    synchronized (OPEN) {
      OPEN.add(this);
      Hooks.recorder = Recording::record;
    }
  }

  public void stop() {
    Trail.label(null);
    synchronized (OPEN) {
      if (OPEN.remove(this) && OPEN.isEmpty()) {
        Hooks.recorder = null;
      }
    }
  }

  private static void record(Router router, Object published) {
    ApplicationEvent event = (ApplicationEvent) router.model.wrap(published);
    Object label = Trail.label();
    for (Recording recording : OPEN) {
      if (label == null || label == recording) {
        recording.events.add(event);
      }
    }
  }

  @Override
  public Stream<ApplicationEvent> stream() {
    return List.copyOf(events).stream();
  }

  @Override
  public <T> Stream<T> stream(Class<T> type) {
    return stream()
        .map(
            event ->
                event instanceof PayloadApplicationEvent<?> envelope
                        && !ApplicationEvent.class.isAssignableFrom(type)
                    ? envelope.getPayload()
                    : event)
        .filter(type::isInstance)
        .map(type::cast);
  }

  @Override
  public void clear() {
    events.clear();
  }
}
