package dev.eventweaver.agent.source.spring.guest;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.engine.CoreSource;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Source;
import dev.eventweaver.agent.source.spring.points.SpringSupport;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.trace.Span;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Exit;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.ResolvableType;

/** Traces publications, and passes each on to core's listeners and the adopted ones. */
final class PublishCalls {
  private final SpringSupport support;
  private final Engine engine;
  private final FrameStack frames;
  private final Contexts contexts;
  private final Inventory inventory;
  private final Adoption adoption;
  private final Ownership ownership;

  PublishCalls(
      SpringSupport support,
      FrameStack frames,
      Contexts contexts,
      Inventory inventory,
      Adoption adoption,
      Ownership ownership) {
    this.support = support;
    this.frames = frames;
    this.contexts = contexts;
    this.inventory = inventory;
    this.adoption = adoption;
    this.ownership = ownership;
    engine = support.engine();
  }

  @Nullable Exit publish(AbstractApplicationContext context, @Nullable Object event) {
    if (event == null) {
      return null;
    }
    Object subject = Kinds.subject(event);
    ContextState state = contexts.of(context);
    Frame outer = frames.current();
    Journey publication;
    boolean first = !isPropagation(outer, subject, context);
    if (first) {
      ownership.hintBefore(subject);
      publication = begin(subject, state.id);
    } else {
      publication = requireNonNull(outer).publication;
    }
    if (state.awaitsMethods) {
      state.publishedEarly(subject.getClass().getName());
      publication.span.note(
          "published before the context's @EventListener methods were registered, so they missed it");
    } else if (state.closing && !context.isActive()) {
      publication.span.note("published after the context was closed");
    }
    Object multicaster = Members.MULTICASTER.of(context);
    boolean buffered = state.refreshing && Members.EARLY_EVENTS.of(context) != null;
    boolean custom =
        multicaster != null && multicaster.getClass() != SimpleApplicationEventMulticaster.class;
    if (buffered || custom) {
      publication.buffered |= buffered && first;
      frames.setAdrift(subject, publication);
    }
    Passage passage =
        new Passage(new Frame(publication, subject, context, null), first, first && !buffered);
    if (custom && !buffered && !state.multicasterJudged && support.joinPoints().isEngaged()) {
      passage.onTrial = multicaster;
    }
    return passage;
  }

  private static boolean isPropagation(
      @Nullable Frame outer, Object subject, AbstractApplicationContext context) {
    return outer != null
        && outer.subject == subject
        && outer.running == null
        && outer.context != null
        && outer.context.getParent() == context;
  }

  @Nullable Exit multicast(
      SimpleApplicationEventMulticaster multicaster,
      @Nullable ApplicationEvent event,
      @Nullable ResolvableType type) {
    if (event == null) {
      return null;
    }
    Frame frame = frames.current();
    Exit exit = null;
    if (frame == null || !frame.carries(event)) {
      Passage direct = direct(multicaster, Kinds.subject(event));
      frame = direct.frame;
      exit = direct;
    } else if (frame.multicaster != null || frame.settled != null) {
      // A multicaster or a listener hands the same event to a further multicaster.
      frame.reached = true;
      frame = new Frame(frame.publication, frame.subject, frame.context, null);
      exit = frames.enterUntilExit(frame);
    }
    frame.multicaster = multicaster;
    frame.event = event;
    frame.type = type;
    frame.beforeExecutor = true;
    return exit;
  }

  /** A multicast with no publishEvent around it: a publication, unless it continues one. */
  private Passage direct(SimpleApplicationEventMulticaster multicaster, Object subject) {
    AbstractApplicationContext context = contexts.using(multicaster);
    Journey earlier = frames.adrift(subject);
    if (earlier == null) {
      Journey publication = begin(subject, context == null ? null : contexts.of(context).id);
      return new Passage(new Frame(publication, subject, context, null), true, true);
    }
    boolean replayed = earlier.buffered;
    if (replayed) {
      earlier.buffered = false;
      frames.landed(subject);
    }
    return new Passage(new Frame(earlier, subject, context, null), false, replayed);
  }

  /** Publishes what an adopted listener returns when no context is involved. */
  void publishWithoutContext(Object event) {
    Object subject = Kinds.subject(event);
    Journey publication = begin(subject, null);
    Throwable failure = null;
    try {
      relay(new Frame(publication, subject, null, null));
    } catch (Throwable thrown) {
      failure = thrown;
      throw thrown;
    } finally {
      engine.tracer().end(publication.span, failure);
    }
  }

  void relayFromCore(Object event, Span span) {
    if (Kinds.areRelated(
        event.getClass().getClassLoader(), ApplicationEvent.class.getClassLoader())) {
      Journey publication = new Journey(span, Kinds.pinned(event));
      adoption.deliver(new Frame(publication, Kinds.subject(event), null, null));
    }
  }

  private Journey begin(Object subject, @Nullable String context) {
    engine.beforePublication();
    String type = subject.getClass().getName();
    return new Journey(
        engine.tracer().publish(type, Kinds.isFramework(type), context), Kinds.pinned(subject));
  }

  private void relay(Frame frame) {
    if (support.hasCore()) {
      ClassLoader application =
          frame.context == null
              ? ApplicationEvent.class.getClassLoader()
              : contexts.of(frame.context).loader.get();
      for (Source adapter : engine.sources().all()) {
        if (adapter instanceof CoreSource core
            && Kinds.areRelated(core.module().getClassLoader(), application)) {
          core.relay(frame.subject, frame.publication.span);
        }
      }
    }
    adoption.deliver(frame);
  }

  /** The time that an event spends in one call of publishEvent or multicastEvent. */
  private final class Passage extends Exit {
    private final Frame frame;
    private final boolean endsSpan;
    private final boolean relays;

    /** A custom multicaster that may turn out to bypass the join points. */
    private @Nullable Object onTrial;

    Passage(Frame frame, boolean endsSpan, boolean relays) {
      this.frame = frame;
      this.endsSpan = endsSpan;
      this.relays = relays;
      frames.enter(frame);
    }

    @Override
    protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
      frames.leave(frame);
      Throwable failure = thrown;
      try {
        if (relays && thrown == null) {
          relay(frame);
        }
      } catch (Throwable listenersFailure) {
        failure = listenersFailure;
        throw new Advice.ForApplication(listenersFailure);
      } finally {
        if (endsSpan) {
          engine.tracer().end(frame.publication.span, failure);
        }
      }
      if (onTrial != null && thrown == null && support.joinPoints().isEngaged()) {
        judge(onTrial, requireNonNull(frame.context));
      }
      return null;
    }

    /** Silence proves nothing until an event comes that one of the listeners must have heard. */
    private void judge(Object multicaster, AbstractApplicationContext context) {
      if (frame.reached) {
        contexts.of(context).multicasterJudged = true;
      } else if (inventory.of(context).stream()
          .anyMatch(listener -> listener.surelyTakes(frame.subject.getClass()))) {
        contexts.of(context).multicasterJudged = true;
        Log.warnOnce(
            "The multicaster "
                + multicaster.getClass().getName()
                + " calls listeners in its own way, so its publications are traced, but rules and traces may miss its deliveries. Have it deliver through SimpleApplicationEventMulticaster.multicastEvent.");
      }
    }
  }
}
