package dev.eventweaver;

/** Published by {@link GenericApplicationContext#refresh}. */
public class ContextRefreshedEvent extends ApplicationContextEvent {
  private static final long serialVersionUID = 1L;

  /** An event of the given context. */
  public ContextRefreshedEvent(ApplicationContext source) {
    super(source);
  }
}
