package dev.eventweaver;

import java.util.Map;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** Named objects and a multicaster. What is published in a context goes on to its parent. */
public interface ApplicationContext extends BeanFactory, ApplicationEventPublisher {
  /** What tells this context from others. */
  String getId();

  /** The same as {@link #getId}. */
  default String getDisplayName() {
    return getId();
  }

  /** This context's own named objects of a type, created now if need be, in order of naming. */
  <T> Map<String, T> getBeansOfType(Class<T> type);

  /**
   * The one named object of a type, here or else in the parent.
   *
   * @throws NoSuchElementException unless there is exactly one
   */
  default <T> T getBean(Class<T> requiredType) {
    Map<String, T> found = getBeansOfType(requiredType);
    ApplicationContext parent = getParent();
    if (found.isEmpty() && parent != null) {
      return parent.getBean(requiredType);
    }
    if (found.size() != 1) {
      throw new NoSuchElementException(
          found.size()
              + " named objects are a "
              + requiredType.getName()
              + ". Register exactly one, or ask for it by name.");
    }
    return found.values().iterator().next();
  }

  /** The parent, if there is one. */
  @Nullable ApplicationContext getParent();

  /** The object that conditions know as {@code @environment}. */
  Environment getEnvironment();
}
