package dev.eventweaver.agent.source.spring.guest;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.Dispatcher;
import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.dispatch.carry.Carrier;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.weave.Exit;
import java.lang.reflect.Method;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.SimpleApplicationEventMulticaster;

/** Takes each of a multicaster's deliveries through the rules, on the publishing thread. */
final class Interception {
  private final Engine engine;
  private final FrameStack frames;
  private final Multicasters rosters;
  private final Enrolments enrolments;
  private final Carrier carrier;
  private volatile @Nullable Method invokeListener;

  Interception(Engine engine, FrameStack frames, Multicasters rosters, Enrolments enrolments) {
    this.engine = engine;
    this.frames = frames;
    this.rosters = rosters;
    this.enrolments = enrolments;
    carrier =
        new Carrier(engine.internals(), engine::options, ApplicationEvent.class.getClassLoader());
  }

  /**
   * At doInvokeListener, inside the error handler. Returns what Spring is to call in the listener's
   * place: a delivery that watches it run, or nothing at all once it is queued.
   */
  @Nullable ApplicationListener<?> route(
      SimpleApplicationEventMulticaster multicaster,
      ApplicationListener<?> receiver,
      ApplicationEvent event) {
    Frame frame = frames.current();
    if (frame == null || !frame.carries(event)) {
      return rejoin(multicaster, receiver, event);
    }
    Roster roster = roster(frame, multicaster);
    Listener listener = roster.listener(multicaster, receiver);
    Route route = frame.settled != null ? frame.settled : decide(frame, roster, listener);
    if (route == Route.ASYNC) {
      enqueue(frame, listener, () -> Members.call(invokeListener(), multicaster, receiver, event));
      return Queued.INSTANCE;
    }
    return new Visit(frames, enrolments, frame, listener, receiver, route);
  }

  private enum Queued implements ApplicationListener<ApplicationEvent> {
    INSTANCE;

    @Override
    public void onApplicationEvent(ApplicationEvent event) {}
  }

  /** Links a delivery that a custom multicaster took to another thread by means of its own. */
  private @Nullable ApplicationListener<ApplicationEvent> rejoin(
      SimpleApplicationEventMulticaster multicaster,
      ApplicationListener<?> receiver,
      ApplicationEvent event) {
    Object subject = Kinds.subject(event);
    Journey publication = frames.adrift(subject);
    if (publication == null) {
      return null;
    }
    Frame frame = new Frame(publication, subject, null, Route.AS_WRITTEN);
    Listener listener = roster(frame, multicaster).listener(multicaster, receiver);
    Visit delivery = new Visit(frames, enrolments, frame, listener, receiver, Route.AS_WRITTEN);
    return heard -> frames.runIn(frame, () -> delivery.onApplicationEvent(heard));
  }

  /** At a method listener's last check. With no arguments, the event's type has already failed. */
  @Nullable Exit filter(Object adapter, @Nullable Object arguments) {
    Visit delivery = frames.delivery();
    String condition = delivery == null ? null : delivery.listener.info().condition();
    if (delivery == null || (arguments != null && condition == null) || !delivery.isFor(adapter)) {
      return null;
    }
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        if (Boolean.FALSE.equals(result)) {
          delivery.skipped = arguments == null ? Visit.WRONG_TYPE : Reasons.condition(condition);
        }
        return result;
      }
    };
  }

  /** At getTaskExecutor: puts the rules between a multicaster and the application's executor. */
  @Nullable Exit executor(SimpleApplicationEventMulticaster multicaster) {
    Frame frame = Members.EXECUTOR.of(multicaster) == null ? null : frames.current();
    if (frame == null || frame.multicaster != multicaster || !frame.beforeExecutor) {
      return null;
    }
    frame.beforeExecutor = false;
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        // An override that calls this method may expect its own type of executor.
        return result instanceof Executor own && !isOverridden(multicaster)
            ? (Executor) task -> execute(frame, multicaster, own, task)
            : result;
      }
    };
  }

  private static boolean isOverridden(SimpleApplicationEventMulticaster multicaster) {
    for (Class<?> type = multicaster.getClass();
        type != SimpleApplicationEventMulticaster.class;
        type = type.getSuperclass()) {
      if (Members.method(type, "getTaskExecutor") != null) {
        return true;
      }
    }
    return false;
  }

  private void execute(
      Frame frame, SimpleApplicationEventMulticaster multicaster, Executor own, Runnable task) {
    Listener listener = null;
    Route route = Route.AS_WRITTEN;
    try {
      ApplicationListener<?> receiver =
          requireNonNull(Members.captured(task, ApplicationListener.class));
      Roster roster = roster(frame, multicaster);
      listener = roster.listener(multicaster, receiver);
      route = decide(frame, roster, listener);
      if (route == Route.ASYNC) {
        enqueue(frame, listener, task);
        return;
      }
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("routing a delivery", fault);
      route = Route.AS_WRITTEN;
    }
    Frame continuation = frame.continuation(route);
    if (route == Route.SYNC) {
      frames.runIn(continuation, task);
      return;
    }
    try {
      own.execute(() -> frames.runIn(continuation, task));
    } catch (RejectedExecutionException rejected) {
      if (listener != null) {
        engine
            .tracer()
            .skip(
                frame.publication.span, listener.info(), "the multicaster's executor rejected it");
      }
      throw rejected;
    }
  }

  private Roster roster(Frame frame, SimpleApplicationEventMulticaster multicaster) {
    if (frame.roster != null && frame.multicaster == multicaster) {
      return frame.roster;
    }
    Roster roster = rosters.of(multicaster, frame.context);
    if (frame.multicaster == multicaster) {
      frame.roster = roster;
    }
    return roster;
  }

  private Route decide(Frame frame, Roster roster, Listener listener) {
    frame.reached = true;
    Journey publication = frame.publication;
    String pinned = publication.pinned;
    ContextState context = roster.state;
    if (context != null && context.closing) {
      if (context.overdue.contains(listener.info().name())) {
        // The drain time is spent; waiting for this queue again could hold up the close for ever.
        engine.tracer().expect(publication.span, listener.info());
        return Route.AS_WRITTEN;
      }
      if (pinned == null && context.destroying) {
        pinned = "its context is destroying its beans";
      }
    }
    return engine.dispatcher().route(listener.target(), publication.span, pinned);
  }

  /** In its queue a listener runs as under a sync rule, so that @Async cannot reorder it. */
  private void enqueue(Frame frame, Listener listener, Runnable delivery) {
    Dispatcher dispatcher = engine.dispatcher();
    Target target = listener.target();
    if (dispatcher.watchesTransaction(target)
        && !listener.info().async()
        && Members.HAS_TRANSACTIONS
        && Transactions.isActive()) {
      dispatcher.leavingTransaction(target);
    }
    Frame continuation = frame.continuation(Route.SYNC);
    dispatcher.enqueue(
        target, frame.publication.span, carrier.carry(() -> frames.runIn(continuation, delivery)));
  }

  private Method invokeListener() {
    Method known = invokeListener;
    if (known == null) {
      known =
          requireNonNull(Members.method(SimpleApplicationEventMulticaster.class, "invokeListener"));
      invokeListener = known;
    }
    return known;
  }
}
