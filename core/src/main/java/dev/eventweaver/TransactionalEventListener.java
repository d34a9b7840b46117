package dev.eventweaver;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** A listener that waits for a phase of the publisher's {@link TransactionScope}. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
@EventListener
public @interface TransactionalEventListener {
  /** When the listener runs. */
  TransactionPhase phase() default TransactionPhase.AFTER_COMMIT;

  /** Whether an event published outside a transaction is delivered at once, or skipped. */
  @AliasFor(annotation = EventListener.class, attribute = "defaultExecution")
  boolean fallbackExecution() default false;

  /** The same as {@link #classes}. */
  @AliasFor(annotation = EventListener.class)
  Class<?>[] value() default {};

  /** See {@link EventListener#classes}. */
  @AliasFor(annotation = EventListener.class)
  Class<?>[] classes() default {};

  /** See {@link EventListener#condition}. It is evaluated when the phase comes. */
  @AliasFor(annotation = EventListener.class)
  String condition() default "";

  /** See {@link EventListener#id}. */
  @AliasFor(annotation = EventListener.class)
  String id() default "";
}
