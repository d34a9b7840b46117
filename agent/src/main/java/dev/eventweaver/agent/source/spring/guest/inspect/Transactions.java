package dev.eventweaver.agent.source.spring.guest.inspect;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.Hold;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.ApplicationListenerMethodAdapter;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.transaction.event.TransactionalApplicationListener;
import org.springframework.transaction.event.TransactionalApplicationListener.SynchronizationCallback;
import org.springframework.transaction.event.TransactionalApplicationListenerAdapter;
import org.springframework.transaction.event.TransactionalApplicationListenerMethodAdapter;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** All that needs spring-tx. To be used only if {@link Members#HAS_TRANSACTIONS}. */
public final class Transactions {
  private static final ThreadLocal<?> SYNCHRONIZATIONS =
      (ThreadLocal<?>)
          requireNonNull(
              Members.get(
                  requireNonNull(
                      Members.field(TransactionSynchronizationManager.class, "synchronizations")),
                  null));

  private Transactions() {}

  public static boolean isActive() {
    return TransactionSynchronizationManager.isSynchronizationActive()
        && TransactionSynchronizationManager.isActualTransactionActive();
  }

  /** Whether the calling thread is in the last callbacks of a transaction, which none can join. */
  public static boolean isOver() {
    return TransactionSynchronizationManager.isActualTransactionActive()
        && !TransactionSynchronizationManager.isSynchronizationActive();
  }

  /**
   * Whether the calling thread's transaction has this callback. Spring's own getter copies and
   * sorts them all.
   */
  public static boolean has(TransactionSynchronization callback) {
    return SYNCHRONIZATIONS.get() instanceof Set<?> all && all.contains(callback);
  }

  public static boolean isListener(Object listener) {
    return listener instanceof TransactionalApplicationListener;
  }

  /** Whether it is one of Spring's two adapters, whose ways are known. */
  public static boolean isAdapter(Object listener) {
    return listener instanceof TransactionalApplicationListenerMethodAdapter
        || listener instanceof TransactionalApplicationListenerAdapter;
  }

  /** The adapter that Spring would make for a transactional method; null for any other. */
  public static @Nullable ApplicationListenerMethodAdapter adapt(
      String beanName, Class<?> type, Method method) {
    return AnnotatedElementUtils.hasAnnotation(method, TransactionalEventListener.class)
        ? new TransactionalApplicationListenerMethodAdapter(beanName, type, method)
        : null;
  }

  /** Runs one of Spring's two adapters as a transaction would in its phase, callbacks included. */
  @SuppressWarnings("unchecked")
  public static void process(Object adapter, ApplicationEvent event) {
    List<SynchronizationCallback> callbacks =
        (List<SynchronizationCallback>) requireNonNull(Members.read(adapter, "callbacks"));
    callbacks.forEach(callback -> callback.preProcessEvent(event));
    try {
      ((TransactionalApplicationListener<ApplicationEvent>) adapter).processEvent(event);
    } catch (RuntimeException | Error failure) {
      callbacks.forEach(callback -> callback.postProcessEvent(event, failure));
      throw failure;
    }
    callbacks.forEach(callback -> callback.postProcessEvent(event, null));
  }

  public static Hold.End end(int status) {
    return switch (status) {
      case TransactionSynchronization.STATUS_COMMITTED -> Hold.End.COMMITTED;
      case TransactionSynchronization.STATUS_ROLLED_BACK -> Hold.End.ROLLED_BACK;
      default -> Hold.End.UNKNOWN;
    };
  }
}
