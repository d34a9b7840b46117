package dev.eventweaver;

/** Published by {@link GenericApplicationContext#stop}. */
public class ContextStoppedEvent extends ApplicationContextEvent {
  private static final long serialVersionUID = 1L;

  /** An event of the given context. */
  public ContextStoppedEvent(ApplicationContext source) {
    super(source);
  }
}
