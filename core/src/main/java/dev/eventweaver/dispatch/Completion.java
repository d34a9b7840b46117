package dev.eventweaver.dispatch;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/** Waits for a publisher and all its deliveries, and gathers their failures. */
public final class Completion {
  private final CompletableFuture<List<Throwable>> done = new CompletableFuture<>();
  private final Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>(2));
  private final List<Throwable> failures = new ArrayList<>();

  /** Starts at one, for the publisher. */
  private final AtomicInteger busy = new AtomicInteger(1);

  /** Completes with the failures in the order in which they happened. */
  public CompletableFuture<List<Throwable>> done() {
    return done;
  }

  /** Adds a party to wait for. */
  public void enter() {
    busy.incrementAndGet();
  }

  /** Says that one party has finished. */
  public void leave() {
    if (busy.decrementAndGet() == 0) {
      done.complete(failures());
    }
  }

  /** Notes a failure, once however often it is reported on its way up. */
  public synchronized void failed(Throwable failure) {
    if (seen.add(failure)) {
      failures.add(failure);
    }
  }

  private synchronized List<Throwable> failures() {
    return List.copyOf(failures);
  }
}
