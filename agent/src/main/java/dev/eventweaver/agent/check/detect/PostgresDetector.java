package dev.eventweaver.agent.check.detect;

import static dev.eventweaver.agent.check.evidence.Hazard.Kind.TRANSACTION;
import static dev.eventweaver.agent.weave.JoinPoint.Style.BEFORE;

import dev.eventweaver.agent.check.observe.HazardDetector;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.check.observe.ThreadObservations;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Probe;
import java.util.ArrayList;
import java.util.List;

/** Sees the two ways in which PostgreSQL's driver reaches the server with no statement. */
final class PostgresDetector implements HazardDetector {
  private static final String EXECUTOR = "org.postgresql.core.v3.QueryExecutorImpl";

  private final ThreadObservations threads;
  private final LibraryAccess access;

  private record Use(Object executor, boolean copies, String place) {}

  private static final class Notes {
    final List<Use> uses = new ArrayList<>(1);
  }

  PostgresDetector(ThreadObservations threads, LibraryAccess access) {
    this.threads = threads;
    this.access = access;
  }

  @Override
  public List<Probe> probes() {
    return List.of(
        Probe.in(EXECUTOR, BEFORE, using(true), "startCopy"),
        Probe.in(EXECUTOR, BEFORE, using(false), "fastpathCall"));
  }

  private Advice using(boolean copies) {
    return threads.advice(
        (innermost, executor, first) -> {
          for (Observation each : innermost.chain()) {
            List<Use> uses = each.part(Notes.class, Notes::new).uses;
            if (!each.isElsewhere()
                && !HibernateDetector.isFlushingForPublisher(each)
                && uses.stream()
                    .noneMatch(use -> use.executor == executor && use.copies == copies)) {
              uses.add(new Use(executor, copies, each.place(copies ? "COPY" : "large object")));
            }
          }
          return null;
        });
  }

  @Override
  public void end(Observation delivery) throws ReflectiveOperationException {
    Notes notes = delivery.part(Notes.class);
    for (Use use : notes == null ? List.<Use>of() : notes.uses) {
      if (access.get(use.executor, "getTransactionState").toString().equals("IDLE")) {
        continue;
      }
      if (use.copies) {
        delivery.saw(TRANSACTION.because("runs COPY in its publisher's transaction"), use.place);
      } else {
        delivery
            .evidence()
            .doubt(
                "it reads or writes a large object in its publisher's transaction, at "
                    + use.place);
      }
    }
  }
}
