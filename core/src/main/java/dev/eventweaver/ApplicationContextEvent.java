package dev.eventweaver;

/** A step in a context's life. */
public abstract class ApplicationContextEvent extends ApplicationEvent {
  private static final long serialVersionUID = 1L;

  /** An event of the given context. */
  public ApplicationContextEvent(ApplicationContext source) {
    super(source);
  }

  /** The context, which may be a child of the listener's. */
  public final ApplicationContext getApplicationContext() {
    return (ApplicationContext) getSource();
  }
}
