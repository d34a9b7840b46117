package dev.eventweaver.agent.output.sink.jfr;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.output.sink.TraceTerms;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.trace.Origin;
import dev.eventweaver.agent.trace.Redelivery;
import dev.eventweaver.agent.trace.Sink;
import dev.eventweaver.agent.trace.Span;
import org.jspecify.annotations.Nullable;

/** {@code trace=jfr}: adds events to whichever recordings are running. It starts none. */
public final class JfrSink implements Sink {
  // For the advice at the end, which a lost update cannot harm.
  private boolean missed;
  private boolean recorded;

  @Override
  public @Nullable Object open(Span span) {
    SpanEvent event =
        span.listener() == null ? new SpanEvent.Publication() : new SpanEvent.Delivery();
    if (!event.isEnabled()) {
      if (!missed) {
        missed = true;
      }
      return null;
    }
    if (!recorded) {
      recorded = true;
    }
    event.begin();
    return event;
  }

  @Override
  public void close(Span span) {
    if (!(span.state(this) instanceof SpanEvent event)) {
      return;
    }
    event.end();
    if (!event.shouldCommit()) {
      return;
    }
    event.id = span.id();
    event.parent = span.parentId(this);
    event.root = span.rootId();
    event.event = span.event();
    event.outcome = TraceTerms.of(span.outcome());
    event.error = span.outcome() == Span.Outcome.FAILED ? span.detail() : null;
    event.context = span.context();
    if (event instanceof SpanEvent.Publication publication) {
      publication.site = span.site();
      publication.endpoint = span.endpoint();
      publication.note = span.note();
    } else if (event instanceof SpanEvent.Delivery delivery) {
      ListenerInfo listener = requireNonNull(span.listener());
      delivery.listener = listener.name();
      delivery.signature = listener.signature().isEmpty() ? null : listener.signature();
      delivery.held = span.heldNanos();
      delivery.mode = TraceTerms.of(span.mode());
      delivery.reason = span.outcome() == Span.Outcome.SKIPPED ? span.detail() : null;
      delivery.phase = Phase.nameOf(span.phase());
      delivery.queued = span.queuedNanos();
      delivery.waited = span.waitedNanos();
      if (span.returnedNanos() >= 0) {
        delivery.returned = span.returnedNanos();
        delivery.calledOn = span.thread();
      }
      Redelivery redelivery = span.redelivery();
      if (redelivery != null) {
        Origin origin = span.origin();
        delivery.row = redelivery.row();
        delivery.attempt = redelivery.attempt();
        delivery.origin = origin == null ? null : origin.publication();
      }
    }
    event.commit();
  }

  @Override
  public boolean wantsSites() {
    return true;
  }

  @Override
  public void stop() {
    if (missed && !recorded) {
      Log.warn(
          "trace=jfr recorded nothing, because no recording took its events."
              + " Start one with -XX:StartFlightRecording:filename=app.jfr or jcmd PID JFR.start.");
    }
  }
}
