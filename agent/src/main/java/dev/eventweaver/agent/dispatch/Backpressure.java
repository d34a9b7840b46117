package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.dispatch.queue.Crowd;
import dev.eventweaver.agent.dispatch.queue.Lane;
import dev.eventweaver.agent.dispatch.queue.Overflow;
import dev.eventweaver.agent.dispatch.queue.Workers;
import dev.eventweaver.agent.dispatch.rule.Keys;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * Keeps backlogs within their bound, by slowing down those who publish.
 *
 * <p>Under {@code async=} a publisher waits for room. A deferred delivery always enters its strand.
 * Past the bound its publisher is then held up for as long as one delivery takes, as it was before
 * the rule: it runs its strand's next if that has no worker, and else waits for one to finish. A
 * publisher that holds a connection is held up later, once it has given that back.
 */
final class Backpressure {
  /** Listeners that feed each other would otherwise nest until the stack ends. */
  private static final int MAX_NESTING = 8;

  private final Dispatcher dispatcher;
  private final Workers workers;
  private final AtomicInteger paying = new AtomicInteger();
  private final WeakIdentityMap<Thread, Deque<Debt>> debts = new WeakIdentityMap<>();
  private final WeakIdentityMap<Lane, Crowd> crowds = new WeakIdentityMap<>();

  /**
   * With {@code inFull}, the publisher goes on only when the job is done. Until then its lane holds
   * the job; afterwards nothing may, as it leads to the event and its class loader.
   */
  private record Debt(WeakReference<Moved> job, boolean inFull) {
    boolean isVoid() {
      Moved owed = job.get();
      return owed == null || owed.isDone();
    }
  }

  Backpressure(Dispatcher dispatcher, Workers workers) {
    this.dispatcher = dispatcher;
    this.workers = workers;
  }

  /** Queues a job under {@code async=}. The queue grows only where waiting might deadlock. */
  void offer(Moved job, Lane lane) {
    while (!lane.offer(job, dispatcher.capacity())) {
      // Once is enough to learn that this listener needs what its publishers hold.
      if (lane.hasStalled() && mayOwe(lane.owner())) {
        lane.offer(job, Long.MAX_VALUE);
        owe(job, false);
        return;
      }
      if (!awaitRoom(job, lane)) {
        lane.offer(job, Long.MAX_VALUE);
        return;
      }
    }
  }

  private boolean awaitRoom(Moved job, Lane lane) {
    Crowd crowd = crowds.get(lane);
    if (crowd == null) {
      crowd = crowds.putIfAbsent(lane, new Crowd());
    }
    job.block();
    crowd.join();
    long since = System.nanoTime();
    try {
      return lane.awaitFewerThan(dispatcher.capacity());
    } finally {
      job.unblock();
      if (crowd.leave(since, System.nanoTime(), lane.finished()) && Moved.running() == null) {
        Notices.serialises(job.target.info());
      }
    }
  }

  /**
   * Holds up the publisher of a job that is in its lane, now or later, if the backlog asks for it.
   */
  void charge(Moved job, boolean inFull) {
    if (!inFull && !(job.deferred && isOverloaded(job))) {
      return;
    }

    if (mayOwe(job.lane().owner()) && (job.deferred || !dispatcher.lostItsRules())) {
      owe(job, inFull);
    } else {
      pay(job, inFull);
    }
  }

  /** Does the waiting that was put off, if the calling thread has given back its connection. */
  void settle(boolean lastChance) {
    Deque<Debt> own = debts.get(Thread.currentThread());
    if (own != null && (lastChance || !holdsResources())) {
      debts.remove(Thread.currentThread());
      for (Debt debt : own) {
        Moved job = debt.job.get();
        if (job != null) {
          pay(job, debt.inFull);
        }
      }
    }
  }

  private boolean mayOwe(Lane.Owner queue) {
    return holdsResources() && Overflow.allows(queue.excess());
  }

  boolean holdsResources() {
    return dispatcher.sources.first(source -> source.holdsResources() ? source : null) != null;
  }

  private void owe(Moved job, boolean inFull) {
    Deque<Debt> own = debts.get(Thread.currentThread());
    if (own == null) {
      own = debts.putIfAbsent(Thread.currentThread(), new ArrayDeque<>());
      // With a session open in the view, a request keeps its connection to the end.
      dispatcher.sources.first(
          source -> {
            source.afterRequest(() -> settle(true));
            return null;
          });
    }
    while (!own.isEmpty() && own.getFirst().isVoid()) {
      own.removeFirst();
    }
    own.add(new Debt(new WeakReference<>(job), inFull));
  }

  private boolean isOverloaded(Moved job) {
    return job.target.deferred() > dispatcher.capacity() || isCrowded();
  }

  /**
   * With more publishers held up than there are workers, a backlog only keeps them idle. Then each
   * waits until its own is gone, after which it runs its deliveries itself.
   */
  private boolean isCrowded() {
    return workers.isShortOfThreads() && paying.get() > dispatcher.threads();
  }

  private void pay(Moved job, boolean inFull) {
    job.block();
    try {
      if (inFull) {
        job.await();
      } else if (!job.deferred) {
        job.lane().awaitFewerThan(dispatcher.capacity());
      } else if (isOverloaded(job)) {
        payOneDelivery(job);
      }
    } finally {
      job.unblock();
    }
  }

  private void payOneDelivery(Moved job) {
    Lane lane = job.lane();
    boolean mayRun = Moved.nesting() < MAX_NESTING && !holdsResources();
    long turn = lane.takeTurn();
    if (job.target.deferred() > 2L * dispatcher.capacity()) {
      // Waiting for two deliveries for each new one shrinks a backlog that grew during a stall.

      turn = lane.takeTurn();
    }
    paying.incrementAndGet();
    try {
      while (!job.hasBegun()) {
        long finished = lane.finished();
        boolean paid = finished >= turn && !isCrowded();
        boolean helps =
            mayRun && workers.isShortOfThreads() && (job.isNext() || mayRunBacklog(job));
        if (job.isNext() ? !workers.isShortOfThreads() : paid) {
          return;
        } else if (helps && lane.help(job)) {
          continue;
        }
        if (helps && job.isNext()) {
          // Its worker is about to begin it, or to let the lane go.
          LockSupport.parkNanos(50_000);
        } else if (paid || !lane.await(finished + 1)) {
          return;
        }
      }
    } finally {
      paying.decrementAndGet();
    }
  }

  /** An interrupt that is meant for this publisher must fail no delivery of another's. */
  private static boolean mayRunBacklog(Moved job) {
    return !(job.strand instanceof Keys.Value) && !Thread.currentThread().isInterrupted();
  }
}
