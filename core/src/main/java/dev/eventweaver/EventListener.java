package dev.eventweaver;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.concurrent.CompletionStage;

/**
 * Marks a method as a listener. It may have any visibility, be static or be inherited, and it takes
 * the event as its one parameter, or no parameter if {@link #classes} names the events.
 *
 * <p>What it returns is published in turn: an object, each element of an array or collection, or
 * the value of a {@link CompletionStage} when that arrives.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
public @interface EventListener {
  /** The same as {@link #classes}. */
  @AliasFor("classes")
  Class<?>[] value() default {};

  /** The events to hear, in place of the parameter's type. */
  @AliasFor("value")
  Class<?>[] classes() default {};

  /** A SpEL expression that must be true for the listener to run. */
  String condition() default "";

  /** False leaves the method silent unless an {@link EventListenerFactory} takes it. */
  boolean defaultExecution() default true;

  /** The listener's name in traces and rules, and its {@code getListenerId()}. */
  String id() default "";
}
