package dev.eventweaver;

import java.lang.reflect.Method;

/** Takes the failures of {@link Async} listeners. */
@FunctionalInterface
public interface AsyncUncaughtExceptionHandler {
  /** Called on the thread where the method failed, with the arguments that it had. */
  void handleUncaughtException(Throwable failure, Method method, Object... params);
}
