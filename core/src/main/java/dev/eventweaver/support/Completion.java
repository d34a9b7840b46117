package dev.eventweaver.support;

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
import java.util.function.Function;

/** Waits for a publisher and all its deliveries, and gathers their failures. */
public final class Completion {
  /** Tells the interceptor before a thread blocks on it, or on a later stage. */
  public final CompletableFuture<Void> future = new Observed<>();

  private final Function<List<Throwable>, Throwable> summary;
  private final Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>(2));
  private final List<Throwable> failures = Collections.synchronizedList(new ArrayList<>());

  /** Emptied at the end, so that a future that the application keeps pins no agent. */
  private final List<Interceptor.Publication> publications = new CopyOnWriteArrayList<>();

  /** Starts at one, for the publisher. */
  private final AtomicInteger busy = new AtomicInteger(1);

  /** Takes the means to make one exception of the failures, in the order in which they happened. */
  public Completion(Function<List<Throwable>, Throwable> summary) {
    this.summary = summary;
  }

  public void observedBy(Interceptor.Publication publication) {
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
      List<Throwable> all = List.copyOf(failures);
      var unused =
          all.isEmpty() ? future.complete(null) : future.completeExceptionally(summary.apply(all));
    }
  }

  /** Notes a failure, once however often it is reported on its way up. */
  public synchronized void failed(Throwable failure) {
    if (seen.add(failure)) {
      failures.add(failure);
    }
  }

  private final class Observed<T> extends CompletableFuture<T> {
    @Override
    public <U> CompletableFuture<U> newIncompleteFuture() {
      return new Observed<>();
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
