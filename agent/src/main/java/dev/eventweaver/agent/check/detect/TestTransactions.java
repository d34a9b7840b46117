package dev.eventweaver.agent.check.detect;

import dev.eventweaver.agent.check.observe.HazardDetector;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.dispatch.carry.LocalMaps;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Fields;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.weave.Probe;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Set;

/**
 * Tells a transaction that Spring's test framework began, and that no code of the application has
 * joined.
 */
final class TestTransactions implements HazardDetector {
  private static final String HOLDER =
      "org.springframework.test.context.transaction.TransactionContextHolder";
  private static final Set<String> DEMARCATING =
      Set.of(
          "org.springframework.transaction.interceptor.TransactionAspectSupport",
          "org.springframework.transaction.support.TransactionTemplate");

  private final LibraryAccess access;

  /** A failed look-up is slow. */
  private final WeakIdentityMap<ClassLoader, Boolean> without = new WeakIdentityMap<>();

  TestTransactions(LibraryAccess access) {
    this.access = access;
  }

  @Override
  public List<Probe> probes() {
    return List.of();
  }

  @Override
  public void handOver(Observation departure) throws NoSuchFieldException {
    begin(departure);
  }

  @Override
  public void begin(Observation delivery) throws NoSuchFieldException {
    if (!delivery.isElsewhere() && isOnlyTests(delivery.loader())) {
      delivery.markTestTransaction();
    }
  }

  /** Of the calling thread's transaction, before a listener runs. */
  private boolean isOnlyTests(ClassLoader application) throws NoSuchFieldException {
    Class<?> holder = without.get(application) != null ? null : Classes.find(HOLDER, application);
    if (holder == null) {
      without.putIfAbsent(application, true);
      return false;
    }
    for (Field field : Fields.ofClass(holder)) {
      Object test =
          Fields.read(field, null) instanceof ThreadLocal<?> current
              ? LocalMaps.values(false).get(current)
              : null;
      if (test != null && access.field(test, "transactionStatus") != null) {
        return StackWalker.getInstance()
            .walk(frames -> frames.noneMatch(frame -> DEMARCATING.contains(frame.getClassName())));
      }
    }
    return false;
  }
}
