package dev.eventweaver;

import java.util.stream.Stream;

/**
 * The events published to any multicaster during one test, by any thread but those that are working
 * for another test. See {@link RecordApplicationEvents}.
 */
public interface ApplicationEvents {
  /** All events so far, in order, with payloads in their envelopes. */
  Stream<ApplicationEvent> stream();

  /** The events and payloads of a type, in order. */
  <T> Stream<T> stream(Class<T> type);

  /** Forgets the events so far. */
  void clear();
}
