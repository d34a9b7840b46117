package dev.eventweaver;

/** An object that is given its context when it is registered. */
public interface ApplicationContextAware {
  /** Takes the context. */
  void setApplicationContext(ApplicationContext applicationContext);
}
