package dev.eventweaver.agent.source.spring.guest.delivery;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.CallerState;
import dev.eventweaver.agent.dispatch.Dispatcher;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Transactions;
import dev.eventweaver.agent.source.spring.points.JoinPoints;
import dev.eventweaver.agent.support.log.Log;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** The transaction and the HTTP request that Spring has bound to the calling thread. */
public final class SpringCallerState implements CallerState {
  private static final String WEB = "org.springframework.web.context.request.";
  private static final String ATTRIBUTE = "dev.eventweaver.strand";
  private static final int REQUEST_SCOPE = 0;

  /** Null without spring-tx. */
  public final @Nullable TransactionHolds commits;

  private final @Nullable Class<?> holder = Members.find(WEB + "RequestContextHolder");
  private volatile @Nullable Web web;

  /** The agent is not compiled against spring-web. */
  private record Web(Method attributes, Method get, Method set, Method atEnd) {}

  public SpringCallerState(Dispatcher dispatcher, JoinPoints joinPoints) {
    commits = Members.HAS_TRANSACTIONS ? new TransactionHolds(dispatcher, joinPoints) : null;
  }

  @Override
  public @Nullable Transaction transaction() {
    return commits != null && Transactions.isActive() ? commits : null;
  }

  @Override
  public boolean holdsResources() {
    return commits != null && commits.holdsResources();
  }

  @Override
  public boolean isEndingTransaction() {
    return commits != null && commits.isEnding();
  }

  /** Kept in an attribute: a server reuses its request objects, and filters wrap them. */
  @Override
  public @Nullable Object request() {
    Object attributes = attributes();
    if (attributes == null) {
      return null;
    }
    try {
      Object token = Members.call(web().get, attributes, ATTRIBUTE, REQUEST_SCOPE);
      if (token == null) {
        token = new Object();
        Members.call(web().set, attributes, ATTRIBUTE, token, REQUEST_SCOPE);
      }
      return token;
    } catch (IllegalStateException over) {
      // This thread has inherited a request that has ended since.
      return null;
    }
  }

  @Override
  public void afterRequest(Runnable task) {
    Object attributes = attributes();
    Thread thread = Thread.currentThread();
    Runnable guarded =
        () -> {
          try {
            if (Thread.currentThread() == thread) {
              task.run();
            }
          } catch (RuntimeException | LinkageError fault) {
            Log.fault("ending a request", fault);
          }
        };
    if (attributes != null) {
      Members.call(web().atEnd, attributes, ATTRIBUTE + thread.getName(), guarded, REQUEST_SCOPE);
    }
  }

  private @Nullable Object attributes() {
    return holder == null ? null : Members.call(web().attributes, holder);
  }

  private Web web() {
    Web known = web;
    if (known == null) {
      Method attributes = method(requireNonNull(holder), "getRequestAttributes");
      Class<?> type = attributes.getReturnType();
      known =
          new Web(
              attributes,
              method(type, "getAttribute"),
              method(type, "setAttribute"),
              method(type, "registerDestructionCallback"));
      web = known;
    }
    return known;
  }

  private static Method method(Class<?> type, String name) {
    return requireNonNull(Members.method(type, name));
  }
}
