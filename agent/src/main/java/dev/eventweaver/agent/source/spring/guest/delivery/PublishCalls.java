package dev.eventweaver.agent.source.spring.guest.delivery;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.engine.CoreSource;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Forwarding;
import dev.eventweaver.agent.engine.Source;
import dev.eventweaver.agent.source.spring.guest.context.ContextState;
import dev.eventweaver.agent.source.spring.guest.context.Contexts;
import dev.eventweaver.agent.source.spring.guest.inspect.EventKinds;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Modulith;
import dev.eventweaver.agent.source.spring.guest.listener.Inventory;
import dev.eventweaver.agent.source.spring.points.SpringSupport;
import dev.eventweaver.agent.support.jvm.UserCode;
import dev.eventweaver.agent.support.log.BlindSpots;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.option.HiddenNames;
import dev.eventweaver.agent.trace.Span;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Exit;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.AbstractApplicationEventMulticaster;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.ResolvableType;

/** Traces publications, and passes each on to core's listeners and the adopted ones. */
public final class PublishCalls {
  private final SpringSupport support;
  private final Engine engine;
  private final FrameStack frames;
  private final Contexts contexts;
  private final Inventory inventory;
  private final UnownedListeners unowned;
  private final HiddenNames hiddenNames;

  /** The listeners that no context owns. */
  public interface UnownedListeners {
    void beforePublication(Object event);

    /** By {@link Forwarding}. */
    void deliver(Frame frame);
  }

  public PublishCalls(
      SpringSupport support,
      FrameStack frames,
      Contexts contexts,
      Inventory inventory,
      UnownedListeners unowned,
      HiddenNames hiddenNames) {
    this.hiddenNames = hiddenNames;
    this.support = support;
    this.frames = frames;
    this.contexts = contexts;
    this.inventory = inventory;
    this.unowned = unowned;
    engine = support.engine();
  }

  public @Nullable Exit publish(AbstractApplicationContext context, @Nullable Object event) {
    if (event == null) {
      return null;
    }
    Object subject = EventKinds.subject(event);
    ContextState state = contexts.of(context);
    Frame outer = frames.current();
    SpringPublication publication;
    boolean first = !isPropagation(outer, subject, context);
    if (first) {
      unowned.beforePublication(subject);
      publication = begin(subject, state.id);
      if (publication.pinned != null) {
        state.sentLifecycle(subject.getClass().getName());
      }
    } else {
      publication = requireNonNull(outer).publication;
    }
    if (state.awaitsMethods) {
      state.publishedEarly(subject.getClass().getName());
      publication.span.note(
          "published before the context's @EventListener methods were registered, so they missed it");
    } else if (state.closed && !context.isActive()) {
      publication.span.note("published after the context was closed");
    }
    Object multicaster = Members.MULTICASTER.of(context);
    boolean buffered = state.refreshing && Members.EARLY_EVENTS.of(context) != null;
    boolean custom =
        multicaster != null && multicaster.getClass() != SimpleApplicationEventMulticaster.class;
    if (buffered || (custom && !Modulith.isMulticaster(multicaster))) {
      publication.buffered |= buffered && first;
      frames.remember(subject, publication);
    }
    PublishScope scope =
        new PublishScope(new Frame(publication, subject, context, null), first, first && !buffered);
    if (custom && !buffered && support.joinPoints().isEngaged()) {
      scope.unverified = multicaster;
    }
    return scope;
  }

  private static boolean isPropagation(
      @Nullable Frame outer, Object subject, AbstractApplicationContext context) {
    return outer != null
        && outer.subject == subject
        && outer.running == null
        && outer.context != null
        && outer.context.getParent() == context;
  }

  public @Nullable Exit multicast(
      AbstractApplicationEventMulticaster multicaster,
      @Nullable ApplicationEvent event,
      @Nullable ResolvableType type) {
    if (event == null) {
      return null;
    }
    Frame frame = frames.current();
    Exit exit = null;
    if (frame == null || !frame.carries(event)) {
      PublishScope direct = direct(multicaster, EventKinds.subject(event));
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
  private PublishScope direct(AbstractApplicationEventMulticaster multicaster, Object subject) {
    AbstractApplicationContext context = contexts.using(multicaster);
    SpringPublication earlier = frames.publicationOf(subject);
    if (earlier == null) {
      SpringPublication publication =
          begin(subject, context == null ? null : contexts.of(context).id);
      return new PublishScope(new Frame(publication, subject, context, null), true, true);
    }
    boolean replayed = earlier.buffered;
    if (replayed) {
      earlier.buffered = false;
      frames.forget(subject);
    }
    return new PublishScope(new Frame(earlier, subject, context, null), false, replayed);
  }

  /** Publishes what an adopted listener returns when no context is involved. */
  public void publishWithoutContext(Object event) {
    Object subject = EventKinds.subject(event);
    SpringPublication publication = begin(subject, null);
    Throwable failure = null;
    try {
      forward(new Frame(publication, subject, null, null));
    } catch (Throwable thrown) {
      failure = thrown;
      throw thrown;
    } finally {
      engine.dispatcher().published(publication.span, subject, failure);
    }
  }

  public void forwardFromCore(Object event, Span span) {
    if (EventKinds.areRelated(
        event.getClass().getClassLoader(), ApplicationEvent.class.getClassLoader())) {
      hiddenNames.catchUp();
      SpringPublication publication = new SpringPublication(span, EventKinds.pinned(event));
      unowned.deliver(new Frame(publication, EventKinds.subject(event), null, null));
    }
  }

  SpringPublication begin(Object subject, @Nullable String context) {
    engine.beforePublication();
    String type = subject.getClass().getName();
    SpringPublication publication =
        new SpringPublication(
            engine
                .tracer()
                .publish(type, hiddenNames.covers(type) || UserCode.isSprings(type), context),
            EventKinds.pinned(subject));
    if (publication.pinned != null) {
      publication.span.mark(Span.Mark.LIFECYCLE);
    }
    return publication;
  }

  /** Throws what a listener throws, and nothing of the agent's. */
  private void forward(Frame frame) {
    if (support.hasCore()) {
      Forwarding.guard(() -> forwardToCore(frame));
    }
    if (engine.hasAdopted()) {
      Forwarding.guard(() -> unowned.deliver(frame));
    }
  }

  private void forwardToCore(Frame frame) {
    ContextState state = frame.context == null ? null : contexts.of(frame.context);
    ClassLoader application =
        state == null ? ApplicationEvent.class.getClassLoader() : state.loader.get();
    for (Source source : engine.sources().all()) {
      if (source instanceof CoreSource core
          && EventKinds.areRelated(core.module().getClassLoader(), application)) {
        core.forward(
            frame.subject,
            frame.publication.span,
            frame.context,
            state == null ? null : state.closing);
      }
    }
  }

  /** The time that an event spends in one call of publishEvent or multicastEvent. */
  private final class PublishScope extends Exit {
    private final Frame frame;
    private final boolean endsSpan;
    private final boolean forwards;

    /** A custom multicaster that may turn out to bypass the join points. */
    private @Nullable Object unverified;

    PublishScope(Frame frame, boolean endsSpan, boolean forwards) {
      this.frame = frame;
      this.endsSpan = endsSpan;
      this.forwards = forwards;
      frames.enter(frame);
    }

    @Override
    protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
      frames.leave(frame);
      if (unverified != null
          && !frame.reached
          && thrown == null
          && support.joinPoints().isEngaged()) {
        verify(unverified, requireNonNull(frame.context));
      }
      Throwable failure = thrown;
      try {
        if (forwards && thrown == null) {
          forward(frame);
        }
      } catch (Throwable listenersFailure) {
        failure = listenersFailure;
        throw new Advice.ForApplication(listenersFailure);
      } finally {
        if (endsSpan) {
          engine.dispatcher().published(frame.publication.span, frame.subject, failure);
        }
      }
      return null;
    }

    /**
     * No delivery was seen. That proves nothing unless one of the listeners must have heard the
     * event.
     */
    private void verify(Object multicaster, AbstractApplicationContext context) {
      try {
        Class<?> event = frame.subject.getClass();
        if (contexts
            .of(context)
            .isListenedTo(
                event.getName(),
                () ->
                    inventory.of(context).stream()
                        .anyMatch(
                            listener ->
                                listener.surelyTakes(event)
                                    && (!frame.filtered || listener.info().condition() == null)))) {
          String name = multicaster.getClass().getName();
          frame.publication.span.note(
              "its deliveries may be missing, as the multicaster "
                  + name
                  + " calls listeners in its own way");
          BlindSpots.report(
              "The multicaster "
                  + name
                  + " calls listeners in its own way, so its publications are traced, but rules, traces and counts may miss its deliveries. Have it deliver through SimpleApplicationEventMulticaster.multicastEvent.");
        }
      } catch (RuntimeException | LinkageError fault) {
        Log.fault("tracing a publication", fault);
      }
    }
  }
}
