package dev.eventweaver.agent.trace;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** The inline deliveries that sinks only count. Each is timed only as often as its counter asks. */
final class CountedDeliveries {
  private final CoarseClock clock;

  CountedDeliveries(CoarseClock clock) {
    this.clock = clock;
  }

  /** Whether a delivery that begins on the calling thread is such a one. */
  static boolean suits(Span publication) {
    return publication.id == 0
        && publication.running == null
        && publication.runner == Thread.currentThread();
  }

  Span begin(Span publication, ListenerInfo listener, @Nullable Phase phase) {
    ActiveSinks sinks = publication.activeSinks;
    Span span = new Span(sinks, publication.event, listener, publication.depth);
    span.follow(publication);
    span.threadId = publication.threadId;
    span.phase = phase;
    span.countedOnly = true;
    span.matched = sinks.match(publication.matched, span.event, listener);
    span.seen = sinks.showing(span.matched & span.sampled, listener.framework());
    int counting = span.seen & sinks.counting;
    if (counting != 0) {
      CountingSink.Counter counter = sinks.counter(counting, listener);
      span.counter = counter;
      span.start = clock.roughly(publication);
      int period = counter.period(span);
      boolean timed = period == 1 || (ThreadLocalRandom.current().nextInt() & (period - 1)) == 0;
      span.period = timed ? period : 0;
      if (timed) {
        span.start = clock.exactly(publication);
      }
      if (timed && period > 1) {
        clock.sampled(period, span.start);
      }
    }
    publication.running = span;
    return span;
  }

  void end(Span span) {
    Span publication = requireNonNull(span.parent);
    publication.running = null;
    span.activeSinks.miss(span);
    if ((span.seen & span.activeSinks.counting) != 0) {
      long now = span.period == 0 ? clock.roughly(publication) : clock.exactly(publication);
      span.duration = now - span.start;
      requireNonNull(span.counter).add(span);
    }
  }
}
