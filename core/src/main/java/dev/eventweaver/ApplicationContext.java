package dev.eventweaver;

import org.jspecify.annotations.Nullable;

/** Named objects and a multicaster. What is published in a context goes on to its parent. */
public interface ApplicationContext extends BeanFactory, ApplicationEventPublisher {
  /** The parent, if there is one. */
  @Nullable ApplicationContext getParent();

  /** The object that conditions know as {@code @environment}. */
  Environment getEnvironment();
}
