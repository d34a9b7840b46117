package dev.eventweaver.agent.control.handler;

import dev.eventweaver.agent.engine.Lifecycle;
import dev.eventweaver.agent.support.jvm.Threads;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Detaches an agent that {@code --attach} loaded, once no client is connected. It is the agent that
 * does so, because a command that is killed cannot; the system closes its socket all the same.
 */
public final class TemporaryAttach {
  /** For the command to connect after it has loaded the agent. One that is later loads it again. */
  private static final long PATIENCE_SECONDS = 5;

  private enum State {
    KEPT,
    TEMPORARY,
    ENDING
  }

  private final Lifecycle lifecycle;
  private final CountDownLatch claimed = new CountDownLatch(1);
  private State state = State.KEPT;
  private int clients;

  public TemporaryAttach(Lifecycle lifecycle) {
    this.lifecycle = lifecycle;
  }

  /** Called before any client can connect. */
  public synchronized void begin() {
    state = State.TEMPORARY;
    Threads.daemon("loan", this::awaitFirstClient).start();
  }

  /** Whether the agent goes with its last client. */
  synchronized boolean isOn() {
    return state == State.TEMPORARY;
  }

  /** Has the agent stay until it is told to detach. True if it would not have. */
  public synchronized boolean keep() {
    claimed.countDown();
    if (state != State.TEMPORARY) {
      return false;
    }
    state = State.KEPT;
    return true;
  }

  /** Counts a client in; false if it is too late for that. */
  synchronized boolean enter() {
    claimed.countDown();
    if (state == State.ENDING) {
      return false;
    }
    clients++;
    return true;
  }

  /** The last client's thread detaches, so the end of its connection tells it that all is done. */
  void leave() {
    synchronized (this) {
      clients--;
    }
    endIfUnused();
  }

  private void awaitFirstClient() {
    try {
      if (claimed.await(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
        return;
      }
    } catch (InterruptedException e) {
      // Some applications interrupt every thread. Leaving early does no harm.
    }
    endIfUnused();
  }

  private void endIfUnused() {
    synchronized (this) {
      if (state != State.TEMPORARY || clients > 0) {
        return;
      }
      state = State.ENDING;
    }
    lifecycle.detach();
  }
}
