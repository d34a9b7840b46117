package dev.eventweaver.agent.engine;

import dev.eventweaver.agent.dispatch.ContainerShutdown;
import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.trace.Span;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The source for core, where the agent registers listeners. */
public interface CoreSource extends Source {
  /** The class by which a copy of core is known. */
  String ANCHOR = "dev.eventweaver.AgentAccess";

  /** The module to which listeners must be open. */
  Module module();

  /**
   * Registers a whole object. What is wrong with it is logged, not thrown.
   *
   * @param type the user's class, which differs from the object's class for a proxy
   */
  void enrol(Object listener, Class<?> type);

  /** Delivers a context's publication to core's global listeners. */
  void forward(
      Object event,
      Span publication,
      @Nullable Object context,
      @Nullable ContainerShutdown container);

  /** The targets of a registered object. */
  List<Target> targetsOf(Object listener);

  /** Registers the static listener methods of an initialised class, once. */
  void enrolStatics(Class<?> type);
}
