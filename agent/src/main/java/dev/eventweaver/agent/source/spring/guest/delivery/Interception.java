package dev.eventweaver.agent.source.spring.guest.delivery;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.Dispatcher;
import dev.eventweaver.agent.dispatch.Store;
import dev.eventweaver.agent.dispatch.Surroundings;
import dev.eventweaver.agent.dispatch.carry.Carrier;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.source.spring.guest.context.Contexts;
import dev.eventweaver.agent.source.spring.guest.inspect.Kinds;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Modulith;
import dev.eventweaver.agent.source.spring.guest.listener.Multicasters;
import dev.eventweaver.agent.source.spring.guest.listener.Roster;
import dev.eventweaver.agent.source.spring.points.SpringSupport;
import dev.eventweaver.agent.source.spring.points.Unstarted;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.trace.Tracer;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Exit;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.AbstractApplicationEventMulticaster;
import org.springframework.context.event.SimpleApplicationEventMulticaster;

/** The join points at which a multicaster calls a listener, or gives the call to its executor. */
public final class Interception {
  final Dispatcher dispatcher;
  final FrameStack frames;
  final Contexts contexts;
  public final Enrolments enrolments;
  final Surroundings surroundings;
  public final Carrier carrier;

  final Tracer tracer;
  final Unstarted unstarted;
  private final Multicasters multicasters;

  public Interception(
      SpringSupport support,
      FrameStack frames,
      Contexts contexts,
      Multicasters multicasters,
      Surroundings surroundings) {
    Engine engine = support.engine();
    unstarted = support.unstarted();
    this.frames = frames;
    this.contexts = contexts;
    this.multicasters = multicasters;
    this.surroundings = surroundings;
    dispatcher = engine.dispatcher();
    tracer = engine.tracer();
    enrolments = new Enrolments(this);
    carrier = new Carrier(engine::options, ApplicationEvent.class.getClassLoader());
  }

  /**
   * At doInvokeListener, inside the error handler. Returns what Spring is to call in the listener's
   * place: a visit that watches it run, or nothing at all once it is moved.
   */
  public @Nullable ApplicationListener<?> route(
      AbstractApplicationEventMulticaster multicaster,
      ApplicationListener<?> receiver,
      ApplicationEvent event) {
    Frame frame = frames.current();
    if (frame == null || !frame.carries(event)) {
      return rejoin(multicaster, receiver, event);
    }
    Visit visit = visit(frame, multicaster, receiver);
    try {
      return visit.route(multicaster, event, null).moves() ? Taken.INSTANCE : visit;
    } catch (Store.Refused refused) {
      throw new Advice.ForApplication(refused.forPublisher());
    }
  }

  /** Makes a multicaster's call of a listener. Only Spring's own has a join point in it. */
  @SuppressWarnings("unchecked")
  void call(
      AbstractApplicationEventMulticaster multicaster,
      ApplicationListener<?> receiver,
      ApplicationEvent event) {
    if (multicaster instanceof SimpleApplicationEventMulticaster usual) {
      Members.invokeListener(usual, receiver, event);
      return;
    }
    ApplicationListener<?> routed = null;
    try {
      routed = route(multicaster, receiver, event);
    } catch (Advice.ForApplication refusal) {
      throw refusal.release();
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("routing a delivery", fault);
    }
    ((ApplicationListener<ApplicationEvent>) (routed != null ? routed : receiver))
        .onApplicationEvent(event);
  }

  private enum Taken implements ApplicationListener<ApplicationEvent> {
    INSTANCE;

    @Override
    public void onApplicationEvent(ApplicationEvent event) {}
  }

  /** Links a delivery that a custom multicaster took to another thread by means of its own. */
  private @Nullable ApplicationListener<ApplicationEvent> rejoin(
      AbstractApplicationEventMulticaster multicaster,
      ApplicationListener<?> receiver,
      ApplicationEvent event) {
    Object subject = Kinds.subject(event);
    Journey publication = frames.adrift(subject);
    if (publication == null) {
      return null;
    }
    Frame frame = new Frame(publication, subject, null, Route.AS_WRITTEN);
    Visit visit = visit(frame, multicaster, receiver);
    return heard -> frames.runIn(frame, () -> visit.onApplicationEvent(heard));
  }

  Visit visit(
      Frame frame,
      AbstractApplicationEventMulticaster multicaster,
      ApplicationListener<?> receiver) {
    Roster roster = frame.multicaster == multicaster ? frame.roster : null;
    if (roster == null) {
      roster = multicasters.of(multicaster, frame.context);
      frame.roster = frame.multicaster == multicaster ? roster : frame.roster;
    }
    return new Visit(this, frame, roster.listener(multicaster, receiver), receiver);
  }

  /** A method listener's last check has failed. With no arguments, it was on the event's type. */
  public @Nullable Exit filter(Object adapter, @Nullable Object arguments) {
    Frame frame = frames.current();
    Visit visit = frame == null ? null : frame.running;
    if (frame != null && visit == null && Modulith.isMulticaster(frame.multicaster)) {
      return ModulithCalls.prefilter(this, frame, (ApplicationListener<?>) adapter, arguments);
    }
    if (visit == null || !visit.isFor(adapter)) {
      return null;
    }
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        if (thrown == null) {
          visit.decline(arguments == null ? Reasons.WRONG_TYPE : visit.listener.unmet());
        }
        return result;
      }
    };
  }

  /**
   * At getTaskExecutor: puts the rules between a multicaster and the application's executor. One
   * that wraps each call in code of its own is given an executor too, so that the wrapping moves
   * with the listener.
   */
  public @Nullable Exit executor(SimpleApplicationEventMulticaster multicaster) {
    boolean wraps =
        multicaster.getClass() != SimpleApplicationEventMulticaster.class
            && !dispatcher.rules().isEmpty()
            && overrides(multicaster, "invokeListener");
    Frame frame = wraps || Members.EXECUTOR.of(multicaster) != null ? frames.current() : null;
    if (frame == null || frame.multicaster != multicaster || !frame.beforeExecutor) {
      return null;
    }
    frame.beforeExecutor = false;
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        Executor own = result instanceof Executor executor ? executor : Runnable::run;
        // An override that calls this method may expect its own type of executor.
        return overrides(multicaster, "getTaskExecutor")
            ? result
            : (Executor) task -> execute(frame, multicaster, own, task);
      }
    };
  }

  private static boolean overrides(SimpleApplicationEventMulticaster multicaster, String method) {
    for (Class<?> type = multicaster.getClass();
        type != SimpleApplicationEventMulticaster.class;
        type = type.getSuperclass()) {
      if (Members.method(type, method) != null) {
        return true;
      }
    }
    return false;
  }

  private void execute(
      Frame frame, SimpleApplicationEventMulticaster multicaster, Executor own, Runnable task) {
    Visit visit = null;
    Route route = Route.AS_WRITTEN;
    try {
      visit =
          visit(
              frame,
              multicaster,
              requireNonNull(Members.captured(task, ApplicationListener.class)));
      route = visit.route(multicaster, requireNonNull(frame.event), task);
    } catch (Store.Refused refused) {
      throw refused.forPublisher();
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("routing a delivery", fault);
    }
    if (route.moves()) {
      return;
    }
    Frame continuation = frame.continuation(route);
    if (route == Route.SYNC) {
      frames.runIn(continuation, task);
      return;
    }
    AtomicBoolean started = new AtomicBoolean();
    Unstarted.Ticket ticket =
        visit == null ? null : unstarted.submitted(visit.publication(), visit.listener.info());
    Runnable call =
        () -> {
          started.set(true);
          unstarted.settled(ticket);
          frames.runIn(continuation, task);
        };
    try {
      own.execute(call);
    } catch (RuntimeException refusal) {
      unstarted.settled(ticket);
      // An executor that runs tasks inline passes on the listener's own failure.
      if (!started.get()
          && refusal instanceof RejectedExecutionException
          && Rejections.RUN_INLINE) {
        call.run();
        return;
      }
      if (!started.get() && visit != null) {
        visit.omit("the multicaster's executor rejected it", null);
      }
      throw refusal;
    }
  }

  /** Loaded at the first rejection. */
  private static final class Rejections {
    /** Whether this Spring calls a listener itself when the executor will not. */
    static final boolean RUN_INLINE =
        Members.mentions(SimpleApplicationEventMulticaster.class, "RejectedExecutionException");
  }
}
