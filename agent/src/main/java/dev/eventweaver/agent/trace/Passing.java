package dev.eventweaver.agent.trace;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * The inline deliveries that no sink keeps. Each borrows its publication's spare span, and is timed
 * only as often as its counter asks.
 */
final class Passing {
  private final Ticker ticker;

  Passing(Ticker ticker) {
    this.ticker = ticker;
  }

  /** Whether a delivery that begins on the calling thread is such a one. */
  static boolean suits(Span publication) {
    return publication.id == 0
        && publication.running == null
        && publication.runner == Thread.currentThread();
  }

  /** Something will refer to this delivery after its call, so it cannot stand for the next. */
  static void keep(Span delivery) {
    if (isSpare(delivery)) {
      requireNonNull(delivery.parent).spare = null;
    }
  }

  Span begin(Span publication, Gauge gauge, @Nullable String phase) {
    ListenerInfo listener = gauge.listener;
    Audience sinks = publication.audience;
    Span span = publication.spare;
    if (span == null) {
      span = new Span(sinks, publication.event, listener, publication.depth);
      span.follow(publication);
      span.threadId = publication.threadId;
      publication.spare = span;
    }
    span.listener = listener;
    if (phase != null || span.phase != null) {
      span.phase = phase;
    }
    span.matched = sinks.match(publication.matched, span.event, listener);
    span.seen = sinks.showing(span.matched & span.sampled, listener.framework());
    int counting = span.seen & sinks.counting;
    if (counting != 0) {
      CountingSink.Counter counter = gauge.counter(sinks, counting);
      span.counter = counter;
      span.start = ticker.roughly(publication);
      int period = counter.period(span);
      boolean timed = period == 1 || (ThreadLocalRandom.current().nextInt() & (period - 1)) == 0;
      span.period = timed ? period : 0;
      if (timed) {
        span.start = ticker.exactly(publication);
      }
      if (timed && period > 1) {
        ticker.sampled(period, span.start);
      }
    }
    publication.running = span;
    return span;
  }

  /** Whether a delivery is still its publication's spare span, and so is to be ended here. */
  static boolean isSpare(Span delivery) {
    return delivery.parent != null && delivery.parent.spare == delivery;
  }

  void skip(Span span) {
    span.outcome = Span.Outcome.SKIPPED;
    end(span);
    span.outcome = Span.Outcome.OK;
  }

  void end(Span span) {
    Span publication = requireNonNull(span.parent);
    publication.running = null;
    span.audience.miss(span);
    if ((span.seen & span.audience.counting) != 0) {
      long now = span.period == 0 ? ticker.roughly(publication) : ticker.exactly(publication);
      span.duration = now - span.start;
      requireNonNull(span.counter).add(span);
    }
  }
}
