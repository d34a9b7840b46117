package dev.eventweaver;

/** An object that is given a publisher when it is registered, or under the agent, constructed. */
public interface ApplicationEventPublisherAware {
  /** Called before the object hears any event. */
  void setApplicationEventPublisher(ApplicationEventPublisher publisher);
}
