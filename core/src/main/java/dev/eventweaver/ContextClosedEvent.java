package dev.eventweaver;

/** Published by {@link GenericApplicationContext#close}. */
public class ContextClosedEvent extends ApplicationContextEvent {
  private static final long serialVersionUID = 1L;

  /** An event of the given context. */
  public ContextClosedEvent(ApplicationContext source) {
    super(source);
  }
}
