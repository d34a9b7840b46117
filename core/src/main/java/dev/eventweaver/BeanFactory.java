package dev.eventweaver;

import dev.eventweaver.support.CoreLog;
import java.util.NoSuchElementException;

/** Objects by name: for conditions, {@link Async} executors and named listeners. */
public interface BeanFactory {
  /** Whether the name is known. */
  boolean containsBean(String name);

  /**
   * The named object, created now if need be.
   *
   * @throws NoSuchElementException if the name is unknown
   */
  Object getBean(String name);

  /** The named object, which must be of the given type. */
  default <T> T getBean(String name, Class<T> requiredType) {
    Object bean = getBean(name);
    if (!requiredType.isInstance(bean)) {
      throw new IllegalArgumentException(
          CoreLog.printable("The object named '" + name + "' is a " + bean.getClass().getName())
              + ", but must be a "
              + requiredType.getName());
    }
    return requiredType.cast(bean);
  }

  /**
   * The class of the named object, as far as it is known without creating it.
   *
   * @throws NoSuchElementException if the name is unknown
   */
  Class<?> getType(String name);
}
