package dev.eventweaver;

/** The handle on a listener that was added with its type. */
public interface ListenerRegistration extends AutoCloseable {
  /** Removes the listener. Closing again does nothing. */
  @Override
  void close();
}
