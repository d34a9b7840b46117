package dev.eventweaver.agent.source.spring.guest;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.source.spring.points.JoinPoints;
import dev.eventweaver.agent.source.spring.points.PointGroup;
import dev.eventweaver.agent.source.spring.points.SpringSupport;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.weave.Exit;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.AnnotationConfigUtils;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.context.support.GenericApplicationContext;

/** Follows each context from its refresh to its close. */
final class Lifetimes {
  private final Engine engine;
  private final JoinPoints joinPoints;
  private final Contexts contexts;
  private final Inventory inventory;
  private final Beans beans;
  private final Departures departures;

  Lifetimes(
      SpringSupport support,
      Contexts contexts,
      Inventory inventory,
      Beans beans,
      Departures departures) {
    engine = support.engine();
    joinPoints = support.joinPoints();
    this.contexts = contexts;
    this.inventory = inventory;
    this.beans = beans;
    this.departures = departures;
  }

  void findRunning() {
    joinPoints.match(PointGroup.DISPATCH, Lifetimes.class.getClassLoader());
    RunningContexts.find(engine.internals()).forEach(contexts::of);
    for (AbstractApplicationContext context : contexts.active()) {
      beans.enrolExisting(context);
      announce(context);
    }
  }

  /** Publications are watched meanwhile, so that {@code why} can tell of those that came early. */
  @Nullable Exit refresh(AbstractApplicationContext context) {
    if (context.isActive() && context instanceof GenericApplicationContext) {
      // Spring is about to refuse.
      return null;
    }
    ContextState state = contexts.renew(context);
    state.refreshing = true;
    state.awaitsMethods =
        !(context instanceof GenericApplicationContext generic)
            || generic.containsBeanDefinition(
                AnnotationConfigUtils.EVENT_LISTENER_PROCESSOR_BEAN_NAME);
    joinPoints.watchPublications(true);
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        state.refreshing = false;
        state.awaitsMethods = false;
        joinPoints.watchPublications(false);
        if (thrown == null) {
          announce(context);
        }
        return null;
      }
    };
  }

  Exit registerMethods(Object processor) {
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        if (Members.PROCESSOR_CONTEXT.of(processor) instanceof AbstractApplicationContext context) {
          contexts.of(context).awaitsMethods = false;
        }
        return null;
      }
    };
  }

  /** Queued work gets its chance before the close event, on which executors and the like stop. */
  void close(AbstractApplicationContext context) {
    ContextState state = contexts.of(context);
    if (context.isActive() && !state.closing) {
      state.closing = true;
      drain(state);
      List<Description> listeners = inventory.of(context);
      departures.add(listeners, "its context " + state.id + " was closed");
      if (engine.demand().isOn()) {
        announce(listeners);
      }
    }
  }

  /** Requests that were in flight, and whatever stopped meanwhile, may have queued more. */
  void destroyBeans(AbstractApplicationContext context) {
    ContextState state = contexts.of(context);
    state.destroying = true;
    state.closing = true;
    drain(state);
    beans.withdrawAll(context);
  }

  private void drain(ContextState state) {
    if (!engine.demand().isOn()) {
      return;
    }
    Set<String> overdue = new HashSet<>(state.overdue);
    Predicate<ListenerInfo> chosen =
        listener ->
            state.listeners.get(listener) != null && !state.overdue.contains(listener.name());
    overdue.addAll(
        engine.dispatcher().drain(chosen, "before the context " + state.id + " closed").keySet());
    state.overdue = overdue;
  }

  private void announce(AbstractApplicationContext context) {
    if (engine.demand().isOn()) {
      announce(inventory.of(context));
    }
  }

  private void announce(List<Description> listeners) {
    engine.dispatcher().announce(listeners.stream().map(Description::info).toList());
  }
}
