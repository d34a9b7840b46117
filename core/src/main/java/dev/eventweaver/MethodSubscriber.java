package dev.eventweaver;

import dev.eventweaver.dispatch.CoreLog;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Method;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** An annotated method of one object. */
class MethodSubscriber extends ModelSubscriber {
  private final ListenerMethod declared;
  private final @Nullable BiPredicate<Object, Object> condition;

  MethodSubscriber(
      SimpleApplicationEventMulticaster multicaster, Class<?> type, ListenerMethod declared) {
    super(multicaster, type, declared.filter);
    this.declared = declared;
    this.condition = declared.conditionFor(multicaster);
  }

  @Override
  public Object role() {
    return declared.role;
  }

  @Override
  public String name() {
    return declared.name;
  }

  @Override
  public int order() {
    return declared.order;
  }

  @Override
  public @Nullable String condition() {
    return declared.condition;
  }

  @Override
  public @Nullable String phase() {
    return declared.phase;
  }

  @Override
  @Nullable String executorName() {
    return declared.executor;
  }

  @Override
  Method method() {
    return declared.method;
  }

  @Override
  String listenerId() {
    return declared.listenerId();
  }

  @Override
  protected boolean returnsEvents() {
    return declared.method.getReturnType() != void.class;
  }

  @Override
  public boolean runsWithoutTransaction() {
    return declared.phase != null && declared.defaultExecution;
  }

  @Override
  protected boolean satisfies(Object event, Object argument) {
    return condition == null || condition.test(event, argument);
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
