package dev.eventweaver.hub;

import dev.eventweaver.declaration.ListenerMethod;
import dev.eventweaver.support.CoreLog;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** An annotated method of one object. */
public class MethodSubscriber extends ModelSubscriber {
  private final ListenerMethod declared;
  private final @Nullable BiPredicate<Object, Object> predicate;

  public MethodSubscriber(Hub hub, Class<?> type, ListenerMethod declared) {
    super(hub, type, declared.filter);
    this.declared = declared;
    this.predicate = conditionOf(declared, hub);
    this.name = declared.name;
    this.role = declared.role;
    this.order = declared.order;
    this.executorName = declared.executor;
    this.method = declared.method;
    this.condition = declared.condition;
    this.phase = declared.phase;
    this.supportsAsync = phase == null;
    this.returnsEvents = declared.method.getReturnType() != void.class;
  }

  static @Nullable BiPredicate<Object, Object> conditionOf(ListenerMethod declared, Hub hub) {
    return declared.condition == null ? null : declared.conditionFor(hub::bean);
  }

  @Override
  String listenerId() {
    return declared.listenerId();
  }

  @Override
  public boolean runsWithoutTransaction() {
    return declared.phase != null && declared.defaultExecution;
  }

  @Override
  protected boolean satisfies(Object event, Object argument) {
    return predicate == null || predicate.test(event, argument);
  }

  @Override
  protected @Nullable Object invoke(Object target, Object argument) throws Throwable {
    return declared.invoker.invoke(target, argument);
  }

  @Override
  protected @Nullable MethodHandle handle() throws IllegalAccessException {
    return condition == null ? declared.invoker.handle() : null;
  }

  @Override
  protected Throwable translate(Throwable failure) {
    // An async failure meets no throws clause on its way, so it needs no wrapper.
    return failure instanceof RuntimeException || failure instanceof Error || async()
        ? failure
        : new UndeclaredThrowableException(
            failure, CoreLog.printable(name() + " threw a checked exception"));
  }
}
