package dev.eventweaver.agent.engine;

import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.dispatch.CallerState;
import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.WhyAnswer;
import dev.eventweaver.agent.trace.Span;
import java.util.List;

/**
 * Connects one copy of core or of Spring to the agent. It is loaded as a guest of that copy's class
 * loader, and needs a public constructor of one parameter that changes nothing yet.
 */
public interface Source extends CallerState {
  /** Starts work. Called once, on the source that is kept if several threads made one. */
  default void open() {}

  /** Turns interception on or off, under the terms of {@code Demand.Switch}. */
  default void engage(boolean on) {}

  /** The listeners that exist now. Runs no application code and creates no bean. */
  List<ListenerInfo> listeners();

  /** For each listener that might be expected to, whether it hears events of this class. */
  List<WhyAnswer> why(Class<?> event);

  /** Its listeners as they are now, ready to be called. */
  List<CallableListener> callables();

  /** Delivers core's publication to the listeners here that hear those, by {@link Forwarding}. */
  default void forward(Object event, Span publication) {}

  /** Unregisters a listener, and returns those of its targets that the caller has to drain. */
  List<Target> release(Object listener);

  /** Whether an object of exactly this class is listening. */
  default boolean hasInstanceOf(Class<?> type) {
    return listeners().stream().anyMatch(listener -> listener.className().equals(type.getName()));
  }

  /** Takes back everything that the agent did here. */
  default void close() {}
}
