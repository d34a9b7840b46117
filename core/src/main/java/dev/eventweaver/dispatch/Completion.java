package dev.eventweaver.dispatch;

import dev.eventweaver.spi.Interceptor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;

/** Waits for a publisher and all its deliveries, and gathers their failures. */
public final class Completion {
  private final CompletableFuture<List<Throwable>> done = new CompletableFuture<>();
  private final Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>(2));
  private final List<Throwable> failures = new ArrayList<>();

  /** Emptied at the end, so that a future that the application keeps pins no agent. */
  private final List<Interceptor.Publication> publications = new CopyOnWriteArrayList<>();

  /** Starts at one, for the publisher. */
  private final AtomicInteger busy = new AtomicInteger(1);

  /** Completes with the failures in the order in which they happened. */
  public CompletableFuture<List<Throwable>> done() {
    return done;
  }

  /** A future that tells the interceptor before a thread blocks on it or on a later stage. */
  public <T> CompletableFuture<T> newFuture() {
    return new Observed<>();
  }

  void observedBy(Interceptor.Publication publication) {
    publications.add(publication);
  }

  /** Adds a party to wait for. */
  public void enter() {
    busy.incrementAndGet();
  }

  /** Says that one party has finished. */
  public void leave() {
    if (busy.decrementAndGet() == 0) {
      publications.clear();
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

  private final class Observed<T> extends CompletableFuture<T> {
    @Override
    public <U> CompletableFuture<U> newIncompleteFuture() {
      return newFuture();
    }

    @Override
    public T join() {
      awaited(false);
      return super.join();
    }

    @Override
    public T get() throws InterruptedException, ExecutionException {
      awaited(false);
      return super.get();
    }

    @Override
    public T get(long timeout, TimeUnit unit)
        throws InterruptedException, ExecutionException, TimeoutException {
      awaited(true);
      return super.get(timeout, unit);
    }

    private void awaited(boolean timed) {
      if (!isDone()) {
        publications.forEach(publication -> publication.awaited(timed));
      }
    }
  }
}
