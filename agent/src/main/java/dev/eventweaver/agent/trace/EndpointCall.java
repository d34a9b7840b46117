package dev.eventweaver.agent.trace;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thread's work for an endpoint: an HTTP request, a run of a scheduled method, or a message. It
 * belongs to that thread, and nothing keeps it once it has ended.
 */
public abstract class EndpointCall {
  final List<Runnable> endings = new ArrayList<>(0);

  private final List<Object> connections = new ArrayList<>(0);
  private @Nullable String name;
  private long connectedSince;
  private long connected;

  /** Null for a request that no route has taken, or not yet. */
  protected abstract @Nullable String findName();

  /** Whether it goes on with an asynchronous request, which was counted when it began. */
  public boolean isContinuation() {
    return false;
  }

  /** The first name that it had: a forward gives a request another route. */
  public final @Nullable String name() {
    if (name == null) {
      name = findName();
    }
    return name;
  }

  /** Its thread has taken a connection from a pool. */
  public final void borrowed(Object connection) {
    if (connections.isEmpty()) {
      connectedSince = System.nanoTime();
    }
    connections.add(connection);
  }

  /** Its thread gives a connection back, perhaps for the second time. */
  public final void returned(Object connection) {
    if (connections.removeIf(each -> each == connection) && connections.isEmpty()) {
      connected += System.nanoTime() - connectedSince;
    }
  }

  /** For how long it has had at least one connection, up to this reading of the clock. */
  public final long connectionNanos(long now) {
    return connections.isEmpty() ? connected : connected + now - connectedSince;
  }
}
