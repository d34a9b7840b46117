package dev.eventweaver.dispatch;

/** Application code that stands around each of a router's deliveries. */
public interface Supervisor {
  /** Runs the delivery, or not, on the thread where the listener is due. */
  void supervise(Subscriber subscriber, Object event, Runnable delivery);
}
