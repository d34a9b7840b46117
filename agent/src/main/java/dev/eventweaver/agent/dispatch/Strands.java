package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.dispatch.queue.Job;
import dev.eventweaver.agent.dispatch.queue.Reservation;
import dev.eventweaver.agent.dispatch.queue.SerialQueue;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * The queues of one listener object's deferred deliveries. A strand has one only while it has work.
 */
public final class Strands implements SerialQueue.Owner {
  /** The object's methods that were ever deferred. */
  final CopyOnWriteArrayList<Target> targets = new CopyOnWriteArrayList<>();

  private final Dispatcher dispatcher;
  private final Map<Object, SerialQueue> queues = new ConcurrentHashMap<>();

  Strands(Dispatcher dispatcher) {
    this.dispatcher = dispatcher;
  }

  boolean isIdle() {
    return queues.isEmpty();
  }

  @Nullable SerialQueue queueOf(Object strand) {
    return queues.get(strand);
  }

  /** Never waits: the bound is kept afterwards, by {@link Backpressure}. */
  void append(Job job) {
    while (true) {
      SerialQueue queue = queues.get(job.strand);
      if (queue == null) {
        queue =
            queues.computeIfAbsent(
                job.strand, strand -> new SerialQueue(dispatcher.workers, this, strand));
      }
      // It refuses only if it has just ended, and then it has left the map.
      if (queue.offer(job, Long.MAX_VALUE)) {
        return;
      }
    }
  }

  /** The last place in a strand. An earlier one is kept if it is still that, and else given up. */
  Reservation reserve(Object strand, @Nullable Reservation earlier, @Nullable Job follows) {
    if (earlier != null) {
      if (earlier.isLast()) {
        return earlier;
      }
      earlier.cancel();
    }
    Reservation place = new Reservation(strand);
    place.follow(follows);
    append(place);
    return place;
  }

  @Override
  public boolean ends(SerialQueue queue) {
    queues.remove(queue.strand, queue);
    return true;
  }

  @Override
  public String name() {
    return targets.stream()
        .max(Comparator.comparingLong(Target::deferred))
        .map(Target::name)
        .orElse("a listener");
  }

  @Override
  public boolean callerHoldsResources() {
    return dispatcher.backpressure.holdsResources();
  }

  @Override
  public long excess() {
    long excess = 0;
    for (Target target : targets) {
      excess += Math.max(0, target.deferred() - dispatcher.capacity());
    }
    return excess;
  }
}
