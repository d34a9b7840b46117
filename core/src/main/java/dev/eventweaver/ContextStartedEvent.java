package dev.eventweaver;

/** Published by {@link GenericApplicationContext#start}. */
public class ContextStartedEvent extends ApplicationContextEvent {
  private static final long serialVersionUID = 1L;

  /** An event of the given context. */
  public ContextStartedEvent(ApplicationContext source) {
    super(source);
  }
}
