package dev.eventweaver.spi;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The agent's handle on one copy of core. */
public interface Port {
  /**
   * Sends the publications of every multicaster through the interceptor; null restores the fast
   * path. The agent calls this during class loading and initialisation, so it takes no lock, loads
   * no class and does not touch the global multicaster.
   */
  void intercept(@Nullable Interceptor interceptor);

  /**
   * Offers a class loader that holds spring-expression, to be asked for only when a condition needs
   * parsing and the application has none. As undemanding as {@link #intercept}.
   */
  void lendSpel(@Nullable Supplier<ClassLoader> library);

  /**
   * Registers a finished object on the agent's account, and gives it its publisher if it wants one.
   * Ignores an object that core itself is having built, such as a listener factory's product.
   *
   * @param type the user's class, which differs from the object's class for a proxy
   * @throws RuntimeException if a listener method is unusable; it names the method and the remedy
   */
  void enrol(Object listener, Class<?> type);

  /** Registers the static listener methods that a class declares, once. */
  void enrolStatics(Class<?> type);

  /** Unregisters an object, whoever registered it. Cheap for an object that is not registered. */
  void withdraw(Object listener);

  /** Unregisters whatever the agent enrolled and the application did not also register. */
  void withdrawEnrolled();

  /**
   * Delivers an event that was published elsewhere to the global multicaster's listeners, as part
   * of the given publication, which the caller begins and ends.
   */
  void relay(Object event, Interceptor.@Nullable Publication publication);

  /** The global multicaster's listeners, in delivery order. Creates no lazy listener. */
  List<Subscription> subscriptions();

  /** The global multicaster's subscriptions for one object. */
  List<Subscription> subscriptionsOf(Object listener);

  /** The listeners of the global multicaster that are gone: one entry for each method and cause. */
  List<Departure> departures();

  /** Whether an event of this class was published globally before the subscription was made. */
  boolean publishedBefore(Class<?> eventClass, Subscription subscription);

  /** Whether the calling thread is inside core's transaction scope. */
  boolean inTransaction();

  /** The identity of the calling thread's innermost transaction scope, if it is in one. */
  default @Nullable Object transaction() {
    return null;
  }

  /**
   * Has the calling thread's innermost scope say whether it committed. It does so on its own
   * thread, outside any scope, before the listeners for that phase run.
   *
   * @return false if there is no scope
   */
  default boolean afterTransaction(Consumer<Boolean> ended) {
    return false;
  }

  /**
   * Has the calling thread's innermost scope report true just before its commit action runs, and
   * false if that then throws.
   */
  default void whenCommitting(Consumer<Boolean> committing) {}

  /**
   * Instances of a listener that no longer hear anything.
   *
   * @param collected true if they were held weakly and collected; false if closed or unregistered
   */
  record Departure(String name, List<Class<?>> eventClasses, boolean collected, long instances) {}
}
