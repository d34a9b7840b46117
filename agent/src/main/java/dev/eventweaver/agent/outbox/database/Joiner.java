package dev.eventweaver.agent.outbox.database;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.weave.JoinPoint;
import java.lang.instrument.UnmodifiableClassException;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Lets a worker change the first transaction that its listener asks Spring for. The advice is woven
 * only once there is an outbox on a data source.
 */
public final class Joiner {
  /** Given the manager and the definition, returns another definition or null. */
  public interface Change extends BiFunction<Object, Object, @Nullable Object> {}

  private final Engine engine;
  private final PerThread<Change> pending = new PerThread<>();
  private @Nullable JoinPoint point;

  public Joiner(Engine engine) {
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
    try {
      engine.instrumentation().retransformClasses(managerBase);
    } catch (UnmodifiableClassException | RuntimeException | LinkageError e) {
      Log.fault("weaving Spring's transaction manager", e);
    }
  }

  /** Sets, or with null withdraws, the change for the calling thread. */
  public void expect(@Nullable Change change) {
    pending.swap(change);
  }

  private @Nullable Object change(@Nullable Object manager, @Nullable Object definition) {
    Change change = pending.swap(null);
    return change == null || manager == null || definition == null
        ? null
        : change.apply(manager, definition);
  }
}
