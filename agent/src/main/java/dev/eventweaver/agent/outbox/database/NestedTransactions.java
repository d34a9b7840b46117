package dev.eventweaver.agent.outbox.database;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.weave.JoinPoint;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Lets a worker see, and change, the transactions that a durable listener asks Spring for. The
 * advice is woven only once there is such a listener.
 */
public final class NestedTransactions {
  /** Given the manager and the definition, returns another definition or null. */
  public interface Change extends BiFunction<Object, Object, @Nullable Object> {}

  private final Engine engine;
  private final PerThread<Change> current = new PerThread<>();
  private final WeakIdentityMap<Class<?>, Boolean> woven = new WeakIdentityMap<>();
  private @Nullable JoinPoint point;

  public NestedTransactions(Engine engine) {
    this.engine = engine;
  }

  /** Weaves one copy of AbstractPlatformTransactionManager. */
  public synchronized void weave(Class<?> managerBase) {
    if (point == null) {
      // This method is reached only inside a transaction, which spares all others the advice.
      point =
          engine
              .weaver()
              .advise(
                  managerBase.getName(),
                  "handleExistingTransaction",
                  "(Lorg/springframework/transaction/TransactionDefinition;Ljava/lang/Object;Z)Lorg/springframework/transaction/TransactionStatus;",
                  JoinPoint.Style.ARGUMENT,
                  (manager, definition, unused) -> change(manager, definition));
      point.arm(true);
    }
    if (woven.get(managerBase) == null) {
      engine.weaver().reweave(managerBase);
      woven.putIfAbsent(managerBase, true);
    }
  }

  /** Sets, or with null withdraws, the change for the calling thread. */
  public void watch(@Nullable Change change) {
    current.swap(change);
  }

  private @Nullable Object change(@Nullable Object manager, @Nullable Object definition) {
    Change change = current.get();
    return change == null || manager == null || definition == null
        ? null
        : change.apply(manager, definition);
  }
}
