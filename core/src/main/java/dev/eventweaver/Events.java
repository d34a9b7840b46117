package dev.eventweaver;

import dev.eventweaver.support.Arguments;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/** The global multicaster, with which the agent registers listeners as they are constructed. */
public final class Events {
  static {
    AgentAccess.announce();
  }

  private Events() {}

  /**
   * Delivers an event, which may be any object, to its listeners in order. What a listener
   * publishes is delivered before the next listener runs, and what it throws is thrown from here.
   */
  public static void publishEvent(Object event) {
    Global.ROUTER.publish(Arguments.required(event, "event"));
  }

  /**
   * Publishes an event and returns a future for its listeners. Each runs on the thread where it
   * always does, and one's failure does not stop the others.
   *
   * @return a future that completes when all have finished, and any {@link CompletionStage} or
   *     reactive publisher that they returned; with a {@link ListenerFailuresException} if any
   *     failed. It does not wait for listeners that wait for a transaction.
   */
  public static CompletableFuture<Void> publishEventAsync(Object event) {
    return Global.MULTICASTER.publishEventAsync(event);
  }

  /**
   * Registers an object's listener methods and its {@link ApplicationListener} side, and gives it a
   * publisher if it is {@link ApplicationEventPublisherAware}. Registering twice is registering
   * once. Static methods are registered once for their class; pass the class to register only them.
   *
   * @throws IllegalArgumentException if a listener method is unusable; then nothing is registered
   */
  public static void register(Object listener) {
    Global.MULTICASTER.register(listener);
  }

  /**
   * Unregisters an object, or a class's static methods. A publication that has begun may still
   * reach it.
   */
  public static void unregister(Object listener) {
    Global.MULTICASTER.unregister(listener);
  }

  /** A publisher to pass to code that should not know this class. */
  public static ApplicationEventPublisher publisher() {
    return Global.CONTEXT;
  }

  /** The multicaster itself, for lambdas, executors and error handlers. */
  public static SimpleApplicationEventMulticaster multicaster() {
    return Global.MULTICASTER;
  }

  /** The context around the multicaster, for named objects. It needs no refresh. */
  public static GenericApplicationContext context() {
    return Global.CONTEXT;
  }
}
