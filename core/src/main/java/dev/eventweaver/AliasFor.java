package dev.eventweaver;

import java.lang.annotation.Annotation;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Lets an attribute of your own annotation set another, such as {@link EventListener#id}. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface AliasFor {
  /** The same as {@link #attribute}. */
  String value() default "";

  /** The attribute to set; by default the one with the same name. */
  String attribute() default "";

  /** The meta-annotation that has it; by default your own annotation. */
  Class<? extends Annotation> annotation() default Annotation.class;
}
