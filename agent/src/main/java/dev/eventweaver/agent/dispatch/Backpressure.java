package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.dispatch.queue.OverflowLimit;
import dev.eventweaver.agent.dispatch.queue.QueueContention;
import dev.eventweaver.agent.dispatch.queue.SerialQueue;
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
  private final AtomicInteger heldUp = new AtomicInteger();
  private final WeakIdentityMap<Thread, Deque<PostponedWait>> postponed = new WeakIdentityMap<>();
  private final WeakIdentityMap<SerialQueue, QueueContention> contentions = new WeakIdentityMap<>();

  /**
   * With {@code untilDone}, the publisher goes on only when the job is done. Until then its queue
   * holds the job; afterwards nothing may, as it leads to the event and its class loader.
   */
  private record PostponedWait(WeakReference<MovedDelivery> job, boolean untilDone) {
    boolean isObsolete() {
      MovedDelivery awaited = job.get();
      return awaited == null || awaited.isDone();
    }
  }

  Backpressure(Dispatcher dispatcher, Workers workers) {
    this.dispatcher = dispatcher;
    this.workers = workers;
  }

  /** Queues a job under {@code async=}. The queue grows only where waiting might deadlock. */
  void offer(MovedDelivery job, SerialQueue queue) {
    while (!queue.offer(job, dispatcher.capacity())) {
      // Once is enough to learn that this listener needs what its publishers hold.
      if (queue.hasStalled() && mayPostpone(queue.owner())) {
        queue.offer(job, Long.MAX_VALUE);
        postpone(job, false);
        return;
      }
      if (!awaitRoom(job, queue)) {
        queue.offer(job, Long.MAX_VALUE);
        return;
      }
    }
  }

  private boolean awaitRoom(MovedDelivery job, SerialQueue queue) {
    QueueContention contention = contentions.get(queue);
    if (contention == null) {
      contention = contentions.putIfAbsent(queue, new QueueContention());
    }
    job.block();
    contention.join();
    long since = System.nanoTime();
    try {
      return queue.awaitFewerThan(dispatcher.capacity());
    } finally {
      job.unblock();
      if (contention.leave(since, System.nanoTime(), queue.finished())
          && MovedDelivery.running() == null) {
        RuleWarnings.serialises(job.target.info());
      }
    }
  }

  /**
   * Holds up the publisher of a job that is in its queue, now or later, if the backlog asks for it.
   */
  void throttle(MovedDelivery job, boolean untilDone) {
    if (!untilDone && !(job.deferred && isOverloaded(job))) {
      return;
    }

    if (mayPostpone(job.queue().owner()) && (job.deferred || !dispatcher.lostItsRules())) {
      postpone(job, untilDone);
    } else {
      holdUp(job, untilDone);
    }
  }

  /** Does the waiting that was put off, if the calling thread has given back its connection. */
  void settle(boolean lastChance) {
    Deque<PostponedWait> own = postponed.get(Thread.currentThread());
    if (own != null && (lastChance || !holdsResources())) {
      postponed.remove(Thread.currentThread());
      for (PostponedWait wait : own) {
        MovedDelivery job = wait.job.get();
        if (job != null) {
          holdUp(job, wait.untilDone);
        }
      }
    }
  }

  private boolean mayPostpone(SerialQueue.Owner owner) {
    return holdsResources() && OverflowLimit.allows(owner.excess());
  }

  boolean holdsResources() {
    return dispatcher.sources.first(source -> source.holdsResources() ? source : null) != null;
  }

  private void postpone(MovedDelivery job, boolean untilDone) {
    Deque<PostponedWait> own = postponed.get(Thread.currentThread());
    if (own == null) {
      own = postponed.putIfAbsent(Thread.currentThread(), new ArrayDeque<>());
      // With a session open in the view, a request keeps its connection to the end.
      dispatcher.sources.first(
          source -> {
            source.afterRequest(() -> settle(true));
            return null;
          });
    }
    while (!own.isEmpty() && own.getFirst().isObsolete()) {
      own.removeFirst();
    }
    own.add(new PostponedWait(new WeakReference<>(job), untilDone));
  }

  private boolean isOverloaded(MovedDelivery job) {
    return job.target.deferred() > dispatcher.capacity() || isCrowded();
  }

  /**
   * With more publishers held up than there are workers, a backlog only keeps them idle. Then each
   * waits until its own is gone, after which it runs its deliveries itself.
   */
  private boolean isCrowded() {
    return workers.isShortOfThreads() && heldUp.get() > dispatcher.threads();
  }

  private void holdUp(MovedDelivery job, boolean untilDone) {
    job.block();
    try {
      if (untilDone) {
        job.await();
      } else if (!job.deferred) {
        job.queue().awaitFewerThan(dispatcher.capacity());
      } else if (isOverloaded(job)) {
        holdUpForOneDelivery(job);
      }
    } finally {
      job.unblock();
    }
  }

  private void holdUpForOneDelivery(MovedDelivery job) {
    SerialQueue queue = job.queue();
    boolean mayRun = MovedDelivery.nesting() < MAX_NESTING && !holdsResources();
    long turn = queue.takeTurn();
    if (job.target.deferred() > 2L * dispatcher.capacity()) {
      // Waiting for two deliveries for each new one shrinks a backlog that grew during a stall.

      turn = queue.takeTurn();
    }
    heldUp.incrementAndGet();
    try {
      while (!job.hasBegun()) {
        long finished = queue.finished();
        boolean waited = finished >= turn && !isCrowded();
        boolean helps =
            mayRun && workers.isShortOfThreads() && (job.isNext() || mayRunBacklog(job));
        if (job.isNext() ? !workers.isShortOfThreads() : waited) {
          return;
        } else if (helps && queue.help(job)) {
          continue;
        }
        if (helps && job.isNext()) {
          // Its worker is about to begin it, or to let the queue go.
          LockSupport.parkNanos(50_000);
        } else if (waited || !queue.await(finished + 1)) {
          return;
        }
      }
    } finally {
      heldUp.decrementAndGet();
    }
  }

  /** An interrupt that is meant for this publisher must fail no delivery of another's. */
  private static boolean mayRunBacklog(MovedDelivery job) {
    return !(job.strand instanceof Keys.Value) && !Thread.currentThread().isInterrupted();
  }
}
