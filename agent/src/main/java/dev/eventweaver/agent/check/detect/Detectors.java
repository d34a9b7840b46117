package dev.eventweaver.agent.check.detect;

import dev.eventweaver.agent.check.heap.Layouts;
import dev.eventweaver.agent.check.observe.HazardDetector;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.check.observe.ThreadObservations;
import dev.eventweaver.agent.dispatch.Call;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.support.jvm.Singletons;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** All the detectors of one check. What they learn of the application goes when they do. */
public final class Detectors {
  private final LateMutations lateMutations = new LateMutations();
  private final LostWrites lostWrites = new LostWrites();
  private final List<HazardDetector> all = new ArrayList<>();

  /**
   * The predicate says whether a thread local is carried to workers, in a delivery's application.
   */
  public Detectors(
      ThreadObservations threads,
      BiPredicate<ThreadLocal<?>, Observation> carried,
      Function<Call, @Nullable String> whyUnstorable) {
    all.add(new StorageDetector(whyUnstorable));
    Layouts layouts = new Layouts();
    LibraryAccess access = layouts.access();
    Sessions sessions = new Sessions(access);
    Singletons beans = new Singletons(access);
    all.add(new TestTransactions(access));
    all.add(new CommitRaces(threads));
    all.add(new LostEvents(access));
    LazyLoads lazyLoads = new LazyLoads(threads, access, sessions);
    all.add(lazyLoads);
    MutationDetector mutations =
        new MutationDetector(threads, layouts, sessions, beans, lateMutations, lazyLoads);
    all.add(mutations);
    all.add(new ThreadLocalDetector(threads, layouts, mutations, carried));
    all.add(new ScopedValueDetector(threads, access));
    all.add(new TransactionDetector(threads, access));
    // A trimmed runtime may have no JDBC.
    if (Classes.find("java.sql.Statement", Detectors.class.getClassLoader()) != null) {
      all.add(new JdbcDetector(threads, new ReadBacks(), lostWrites));
      all.add(new PostgresDetector(threads, access));
      all.add(new HibernateDetector(threads, layouts, sessions, beans, lostWrites));
    }
  }

  public List<HazardDetector> all() {
    return all;
  }

  /** Looks for changes to the events that were delivered lately, and lets go of the older ones. */
  public void sweep() {
    lateMutations.sweep();
    lostWrites.sweep();
  }
}
