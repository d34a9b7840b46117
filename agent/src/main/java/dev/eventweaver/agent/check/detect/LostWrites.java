package dev.eventweaver.agent.check.detect;

import dev.eventweaver.agent.check.evidence.Fault;
import dev.eventweaver.agent.check.observe.DeliveryFaults;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.dispatch.rule.Route;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Follows what a listener wrote into a finished transaction, until its connection or session shows
 * what became of it.
 */
final class LostWrites {
  private static final long PATIENCE = TimeUnit.SECONDS.toNanos(5);
  private static final int MAX_WAITING = 1_024;

  private final BlockingQueue<Write> waiting = new LinkedBlockingQueue<>(MAX_WAITING);

  private static final class Write {
    final long since = System.nanoTime();
    final List<?> resources;
    final DeliveryFaults faults;
    final Fault fault;
    final String place;

    Write(List<?> resources, DeliveryFaults faults, Fault fault, String place) {
      this.resources = resources;
      this.faults = faults;
      this.fault = fault;
      this.place = place;
    }
  }

  /**
   * As the listener returns.
   *
   * @param resources the connection with its wrapper, or the session
   * @param ownTransaction whether it would write in a transaction of its own if it were in none,
   *     which {@code defer=} needs
   */
  void add(
      Observation delivery, List<?> resources, String what, String place, boolean ownTransaction) {
    if (!waiting.offer(
        new Write(resources, delivery.faults(), fault(what, ownTransaction), place))) {
      delivery
          .evidence()
          .doubt("it writes into more finished transactions than a check can follow");
    }
  }

  static Fault fault(String what, boolean ownTransaction) {
    return Fault.Kind.LOST_WRITE.of(
        what,
        "lost a write (" + what + ") to the finished transaction",
        ownTransaction ? Route.DEFER : Route.DURABLE);
  }

  /** The reason is a clause, such as "a later transaction commits it". */
  void committed(Object resource, String because) {
    settle(
        write -> has(write, resource),
        write ->
            write
                .faults
                .evidence()
                .caveat(
                    "it writes into the finished transaction ("
                        + write.fault.subject()
                        + "), which takes effect only because "
                        + because
                        + " (lost-write); use Propagation.REQUIRES_NEW"));
  }

  void discarded(Object resource) {
    settle(write -> has(write, resource), LostWrites::report);
  }

  void sweep() {
    settle(write -> System.nanoTime() - write.since > PATIENCE, LostWrites::report);
  }

  private static void report(Write write) {
    write.faults.report(write.fault, write.place);
  }

  private static boolean has(Write write, Object resource) {
    return write.resources.stream().anyMatch(each -> each == resource);
  }

  private void settle(Predicate<Write> chosen, Consumer<Write> outcome) {
    if (waiting.isEmpty()) {
      return;
    }
    for (Write write : waiting) {
      if (chosen.test(write) && waiting.remove(write)) {
        outcome.accept(write);
      }
    }
  }
}
