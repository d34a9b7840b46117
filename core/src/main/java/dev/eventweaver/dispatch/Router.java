package dev.eventweaver.dispatch;

import dev.eventweaver.reflect.ClassTable;
import dev.eventweaver.reflect.GenericType;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The engine of one multicaster. */
public final class Router {
  static {
    // It is first needed on a full stack, where loading and initialising a class can fail for good.
    EventCycleError.prepare();
  }

  public final EventModel model;
  final boolean global;
  public final Directory directory = new Directory();
  private final ClassTable<PlanSlot> slots = new ClassTable<>();
  final ClassTable<Shortcut> shortcuts = new ClassTable<>();
  final Planner planner = new Planner(this, directory, slots);

  final @Nullable Supervisor supervisor;

  public volatile @Nullable Executor executor;
  volatile @Nullable Consumer<Throwable> errorHandler;

  /** Creates a router with no subscribers. */
  public Router(EventModel model, boolean global, @Nullable Supervisor supervisor) {
    this.supervisor = supervisor;
    this.model = model;
    this.global = global;
  }

  /** Delivers an event or a bare payload. This is the fast path. */
  public void publish(Object event) {
    Shortcut shortcut = shortcuts.find(event.getClass());
    if (shortcut != null && Hooks.idle()) {
      try {
        shortcut.receive(event);
      } catch (Throwable failure) {
        throw unchecked(failure);
      }
    } else {
      publish(event, null);
    }
  }

  /** Delivers an event as one of the stated type, if there is one. */
  public void publish(Object event, @Nullable GenericType stated) {
    if (isCustomised() || !Hooks.idle()) {
      Publishing.publish(List.of(this), event, stated, null);
      return;
    }
    try {
      planner.planFor(event, stated).fastest.receive(event);
    } catch (Throwable failure) {
      throw unchecked(failure);
    }
  }

  /**
   * Gives an event, in its envelope, to one subscriber alone, if it is of a type for it. The
   * executor, supervisor and error handler have no part in that.
   */
  public void deliver(Subscriber subscriber, @Nullable Object target, Object event) {
    Subscriber.Fit fit = subscriber.fit(model.shapeOf(event, null));
    if (target != null && fit != Subscriber.Fit.NOTHING) {
      Object argument = fit == Subscriber.Fit.PAYLOAD ? model.unwrap(event) : event;
      new Invocation(this, Publishing.UNWATCHED, subscriber, target, event, argument).runAlone();
    }
  }

  /** See {@link Subscriber#deliver}. */
  public boolean deliverNow(Subscriber subscriber, Object published) {
    Object target = subscriber.listener();
    Subscriber.Fit fit = subscriber.fit(model.shapeOf(published, null));
    synchronized (directory) {
      if (target == null || subscriber.removed || fit == Subscriber.Fit.NOTHING) {
        return false;
      }
    }
    Object event = model.wrap(published);
    Object argument = fit == Subscriber.Fit.PAYLOAD ? model.unwrap(event) : event;
    if (subscriber.accepts(target, argument)) {
      Invocation invocation =
          new Invocation(this, Publishing.UNWATCHED, subscriber, target, event, argument);
      invocation.runInPhase(subscriber.phase());
      invocation.awaitResult();
    }
    return true;
  }

  /** The subscribers that an event in its envelope would reach, in order. */
  public List<Subscriber> subscribersFor(Object event, @Nullable GenericType stated) {
    Plan plan = planner.planFor(event, stated);
    List<Subscriber> reached = new ArrayList<>();
    for (Step step : plan.steps) {
      if (plan.target(step, plan.argument(step, event)) != null) {
        reached.add(step.subscriber);
      }
    }
    return reached;
  }

  /** Whether an event of this class was published here before the subscriber was added. */
  public boolean publishedBefore(Class<?> eventClass, Subscriber subscriber) {
    PlanSlot slot = slots.find(eventClass);
    return slot != null && slot.since < subscriber.sequence;
  }

  /** Runs listeners on the executor, or on the publishing thread if it is null. */
  public void setExecutor(@Nullable Executor executor) {
    this.executor = executor;
    invalidatePlans();
  }

  /** Gives listeners' failures to the handler, or to the publisher if it is null. */
  public void setErrorHandler(@Nullable Consumer<Throwable> errorHandler) {
    this.errorHandler = errorHandler;
    invalidatePlans();
  }

  boolean isCustomised() {
    return executor != null || errorHandler != null || supervisor != null;
  }

  private void invalidatePlans() {
    synchronized (directory) {
      directory.topic(Object.class).invalidate();
    }
  }

  /** Throws the failure as it is, checked or not: listeners' failures are translated already. */
  @SuppressWarnings("unchecked") // The cast is erased, which is the point.
  static <T extends Throwable> RuntimeException unchecked(Throwable failure) throws T {
    throw (T) failure;
  }

  /** Application code that stands around each delivery, on the thread where the listener is due. */
  public interface Supervisor {
    void supervise(Subscriber subscriber, Object event, Runnable delivery);
  }
}
