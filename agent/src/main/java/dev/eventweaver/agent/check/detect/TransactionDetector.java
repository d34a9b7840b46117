package dev.eventweaver.agent.check.detect;

import static dev.eventweaver.agent.check.evidence.Hazard.Kind.TRANSACTION;
import static dev.eventweaver.agent.weave.JoinPoint.Style.AROUND;
import static dev.eventweaver.agent.weave.JoinPoint.Style.BEFORE;
import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.check.observe.HazardDetector;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.check.observe.ThreadObservations;
import dev.eventweaver.agent.check.observe.ThreadObservations.Ending;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Probe;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sees a listener take part in its publisher's transaction other than by writing. */
final class TransactionDetector implements HazardDetector {
  private static final String SUPPORT = "org.springframework.transaction.support.";
  static final String SYNCHRONIZATIONS = SUPPORT + "TransactionSynchronizationManager";
  private static final String MANAGER = SUPPORT + "AbstractPlatformTransactionManager";
  private static final String STATUS = SUPPORT + "AbstractTransactionStatus";
  private static final Integer MANDATORY = 2;

  private static final String ENROLS = "enrols in its publisher's transaction: ";
  private static final String BY_EVENT = ENROLS + "it publishes to a transactional listener";

  /** The application brings its own copy of core, in which the class has one of these names. */
  private static final List<String> CORES =
      List.of("dev.eventweaver.dispatch.PhaseQueue", "dev.eventweaver.dispatch.Transaction");

  /** These only tidy up after a read, or are the agent's. Their writes are seen in JDBC. */
  private static final List<String> SEEN_IN_JDBC =
      List.of(
          "org.springframework.jdbc.",
          "org.springframework.orm.",
          "org.mybatis.",
          "dev.eventweaver.agent.");

  private final ThreadObservations threads;
  private final LibraryAccess access;

  /** The transactions that began in a delivery and have not ended. */
  private static final class Own {
    final List<Object> ofSpring = new ArrayList<>(1);
    int ofCore;

    /**
     * Whether it has asked for a transaction to write in, and was given one that had begun before.
     */
    boolean joinedToWrite;

    /** Spring looks at the present transaction in order to suspend it, and to resume it. */
    int managing;
  }

  TransactionDetector(ThreadObservations threads, LibraryAccess access) {
    this.threads = threads;
    this.access = access;
  }

  @Override
  public List<Probe> probes() {
    List<Probe> probes = new ArrayList<>();
    probes.add(Probe.in(MANAGER, AROUND, threads.advice(this::beginning), "getTransaction"));
    probes.add(Probe.in(MANAGER, BEFORE, threads.advice(this::rollingBack), "processRollback"));
    probes.add(Probe.in(MANAGER, AROUND, threads.advice(this::resuming), "resume"));
    probes.add(
        Probe.in(STATUS, BEFORE, threads.advice(this::markingRollbackOnly), "setRollbackOnly"));
    probes.add(
        Probe.in(
            SYNCHRONIZATIONS,
            BEFORE,
            threads.advice(this::registering),
            "registerSynchronization"));
    probes.add(Probe.in(SYNCHRONIZATIONS, AROUND, threads.advice(this::fetching), "getResource"));
    for (String core : CORES) {
      probes.add(Probe.in(core, BEFORE, countingInCore(1), "begin"));
      probes.add(Probe.in(core, BEFORE, countingInCore(-1), "complete"));
      probes.add(Probe.in(core, BEFORE, threads.advice(this::waitingInCore), "defer"));
    }
    return probes;
  }

  private static Own own(Observation delivery) {
    return delivery.part(Own.class, Own::new);
  }

  /** Whether it would write in a transaction of its own, if it were in none. */
  static boolean declaredWriting(Observation delivery) {
    return own(delivery).joinedToWrite;
  }

  /** The deliveries for which Spring's present transaction is their publisher's. */
  private List<Observation> inPublishers(Observation innermost) throws NoSuchFieldException {
    List<Observation> found = new ArrayList<>(1);
    for (Observation each : innermost.chain()) {
      List<Object> statuses = own(each).ofSpring;
      while (!statuses.isEmpty() && access.flag(statuses.get(statuses.size() - 1), "completed")) {
        statuses.remove(statuses.size() - 1);
      }
      if (statuses.isEmpty() && each.sharesTransaction()) {
        found.add(each);
      }
    }
    return found;
  }

  private @Nullable Ending report(Observation innermost, String detail)
      throws NoSuchFieldException {
    for (Observation each : inPublishers(innermost)) {
      each.saw(TRANSACTION.because(detail));
    }
    return null;
  }

  private Ending beginning(Observation delivery, Object manager, @Nullable Object definition)
      throws ReflectiveOperationException {
    List<Observation> joining = inPublishers(delivery);
    own(delivery).managing++;
    return (status, thrown) -> {
      own(delivery).managing--;
      if (status == null) {
        return;
      }
      if (delivery.followsTransaction()
          && !access.flag(status, "newTransaction")
          && !access.flag(status, "readOnly")) {
        own(delivery).joinedToWrite = true;
      }
      if (access.flag(status, "newTransaction") || access.flag(status, "newSynchronization")) {
        delivery.chain().forEach(each -> own(each).ofSpring.add(status));
      } else if (definition != null
          && MANDATORY.equals(access.call(definition, "getPropagationBehavior"))) {
        for (Observation each : joining) {
          each.saw(
              TRANSACTION.because("demands its publisher's transaction, by Propagation.MANDATORY"));
        }
      }
    };
  }

  private Ending resuming(Observation delivery, Object manager, @Nullable Object transaction) {
    own(delivery).managing++;
    return (result, thrown) -> own(delivery).managing--;
  }

  /** A participant that rolls back dooms the whole transaction, even if its failure is caught. */
  private @Nullable Ending rollingBack(
      Observation delivery, Object manager, @Nullable Object status)
      throws ReflectiveOperationException {
    return access.field(requireNonNull(status), "transaction") != null
            && access.field(status, "savepoint") == null
        ? markingRollbackOnly(delivery, status, null)
        : null;
  }

  private @Nullable Ending markingRollbackOnly(
      Observation delivery, Object status, @Nullable Object none) throws NoSuchFieldException {
    return report(delivery, "marks its publisher's transaction for rollback");
  }

  private @Nullable Ending registering(Observation delivery, Object type, @Nullable Object callback)
      throws NoSuchFieldException {
    String name = callback == null ? "" : callback.getClass().getName();
    if (callback == null || own(delivery).managing > 0 || isSeenInJdbc(name)) {
      return null;
    }
    return report(
        delivery,
        name.startsWith("org.springframework.transaction.event.")
            ? BY_EVENT
            : ENROLS + "it registers a " + name);
  }

  private Ending fetching(Observation delivery, Object type, @Nullable Object key) {
    return (resource, thrown) -> {
      if (resource == null || own(delivery).managing > 0) {
        return;
      }
      String name = resource.getClass().getName();
      boolean otherJpa =
          access.is(resource, HibernateDetector.HOLDER)
              && Classes.find(HibernateDetector.SESSION, delivery.loader()) == null;
      // Spring Data keeps the repository method that it is running there.
      if (otherJpa || !(isSeenInJdbc(name) || name.contains("CrudMethodMetadata"))) {
        for (Observation each : inPublishers(delivery)) {
          each.evidence()
              .doubt(
                  "it uses a resource of its publisher's transaction that the check cannot see into: "
                      + name);
        }
      }
    };
  }

  private static boolean isSeenInJdbc(String className) {
    return SEEN_IN_JDBC.stream().anyMatch(className::startsWith);
  }

  private Advice countingInCore(int change) {
    return threads.advice(
        (delivery, self, first) -> {
          delivery.chain().forEach(each -> own(each).ofCore += change);
          return null;
        });
  }

  private @Nullable Ending waitingInCore(
      Observation delivery, Object transaction, @Nullable Object waiting) {
    for (Observation each : delivery.chain()) {
      if (own(each).ofCore <= 0 && !each.isElsewhere()) {
        each.saw(TRANSACTION.because(BY_EVENT));
      }
    }
    return null;
  }
}
