package dev.eventweaver.agent.source.spring.guest;

import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.trace.Span;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;

/**
 * One event reaching one listener. The multicaster calls this in the listener's place, with no
 * guard around it, so each step keeps its own faults in.
 */
final class Visit implements ApplicationListener<ApplicationEvent> {
  static final String WRONG_TYPE = "it listens for another type";

  final Frame frame;
  final Listener listener;
  final ApplicationListener<?> receiver;
  final Route route;

  /** Whether the span is to start beyond an {@code @Async} proxy, and not here. */
  boolean awaitsHandOff;

  /** Whether the proxy is now submitting the listener's call. */
  boolean submitting;

  /** Whether the submitted call has taken over the duty to leave a span. */
  boolean handedOff;

  /** Why the listener turned out not to run. */
  @Nullable String skipped;

  /** A failure that Spring handles before it gets here. */
  @Nullable Throwable failure;

  @Nullable String phase;

  private final FrameStack frames;
  private final Enrolments enrolments;
  private @Nullable Visit enclosing;
  private @Nullable Span span;

  Visit(
      FrameStack frames,
      Enrolments enrolments,
      Frame frame,
      Listener listener,
      ApplicationListener<?> receiver,
      Route route) {
    this.frames = frames;
    this.enrolments = enrolments;
    this.frame = frame;
    this.listener = listener;
    this.receiver = receiver;
    this.route = route;
    awaitsHandOff = listener.handsOff();
  }

  /** The part of this delivery that runs beyond the {@code @Async} proxy. */
  Visit beyondProxy() {
    Visit rest =
        new Visit(frames, enrolments, frame.continuation(route), listener, receiver, route);
    rest.awaitsHandOff = false;
    rest.phase = phase;
    return rest;
  }

  boolean isFor(Object layer) {
    return layer == receiver || Wrappers.layers(receiver).stream().anyMatch(each -> each == layer);
  }

  @Override
  @SuppressWarnings("unchecked")
  public void onApplicationEvent(ApplicationEvent event) {
    ApplicationListener<ApplicationEvent> real = (ApplicationListener<ApplicationEvent>) receiver;
    if (!listener.plain() && runsLater(event)) {
      real.onApplicationEvent(event);
      enrolments.enrolled(this, event);
      return;
    }
    begin();
    try {
      real.onApplicationEvent(event);
    } catch (Throwable thrown) {
      end(thrown);
      throw thrown;
    }
    end(null);
  }

  /** Also notes if the listener is not going to run at all. */
  private boolean runsLater(ApplicationEvent event) {
    try {
      if (Wrappers.wantsAnotherSource(receiver, event)) {
        skipped = "it listens for another source";
      } else if (listener.transactional()
          && (Transactions.isActive() || Transactions.isReactive(event))) {
        return true;
      } else {
        skipped = listener.silence();
      }
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("tracing a delivery", fault);
    }
    return false;
  }

  void begin() {
    enclosing = frame.running;
    frame.running = this;
    if (!awaitsHandOff) {
      startSpan();
    }
  }

  private void startSpan() {
    try {
      span = frames.engine.dispatcher().begin(listener.target(), frame.publication.span, phase);
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("tracing a delivery", fault);
    }
  }

  void end(@Nullable Throwable thrown) {
    frame.running = enclosing;
    // A condition, or an executor's refusal, may end a delivery short of the proxy's other side.
    if (awaitsHandOff && (!handedOff || thrown != null)) {
      startSpan();
    }
    try {
      if (thrown != null && listener.untyped() && Kinds.isWrongType(thrown, frame.subject)) {
        skipped = WRONG_TYPE;
      }
      if (span != null && skipped != null) {
        frames.engine.tracer().skip(span, skipped);
      } else if (span != null) {
        frames.engine.dispatcher().end(span, failure != null ? failure : thrown);
      }
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("ending a span", fault);
    }
  }
}
