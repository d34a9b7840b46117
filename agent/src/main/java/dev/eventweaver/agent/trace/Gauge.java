package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * A listener, with the counter that the tracer remembers from one of its deliveries to the next.
 */
public final class Gauge {
  final ListenerInfo listener;

  /** Threads may race on it: at worst one of them asks the sinks again. */
  private @Nullable Known known;

  /** It holds neither audience nor counter, which must go when their viewer does. */
  private static final class Known extends WeakReference<CountingSink.Counter> {
    final long audience;
    final int sinks;

    Known(CountingSink.Counter counter, long audience, int sinks) {
      super(counter);
      this.audience = audience;
      this.sinks = sinks;
    }
  }

  public Gauge(ListenerInfo listener) {
    this.listener = listener;
  }

  /** As {@link Audience#counter}. */
  CountingSink.Counter counter(Audience audience, int sinks) {
    Known last = known;
    CountingSink.Counter counter =
        last != null && last.audience == audience.serial && last.sinks == sinks ? last.get() : null;
    if (counter == null) {
      counter = audience.counter(sinks, listener);
      known = new Known(counter, audience.serial, sinks);
    }
    return counter;
  }
}
