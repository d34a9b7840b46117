package dev.eventweaver;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.concurrent.Executor;

/**
 * Runs a listener, or all of a class's listeners, on an executor, in no particular order. Failures
 * go to the {@link AsyncUncaughtExceptionHandler}, or else to the log.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
public @interface Async {
  /**
   * The name of an {@link Executor} in the context. By default, the one named {@code taskExecutor},
   * or else a shared pool of eight threads.
   */
  String value() default "";
}
