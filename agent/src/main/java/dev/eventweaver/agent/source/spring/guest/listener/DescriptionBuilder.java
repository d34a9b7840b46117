package dev.eventweaver.agent.source.spring.guest.listener;

import dev.eventweaver.agent.source.spring.guest.inspect.Wrappers;
import dev.eventweaver.agent.support.model.Phase;
import java.lang.reflect.Method;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.core.ResolvableType;

/** What is known of a listener while it is being described. */
final class DescriptionBuilder {
  final Class<?> type;
  final Method method;
  final @Nullable String beanName;
  final boolean annotated;
  List<ResolvableType> events = List.of();
  int order = Ordered.LOWEST_PRECEDENCE;
  String id = "";
  @Nullable Object registered;
  @Nullable Object object;
  @Nullable Object bean;
  @Nullable String condition;
  @Nullable Phase phase;
  @Nullable String skipReason;
  boolean enrols;
  boolean declinesAsync;

  /** Whether only a call can tell if it declines async execution. */
  boolean mayDeclineAsync;

  boolean filtersSource;
  boolean untyped;

  /** What an untyped lambda really takes, if that is known. */
  @Nullable Class<?> parameter;

  boolean takesPayload;

  /** Whether code of its own chooses its events. */
  boolean smart;

  DescriptionBuilder(Class<?> type, Method method, @Nullable String beanName, boolean annotated) {
    this.type = type;
    this.method = method;
    this.beanName = beanName;
    this.annotated = annotated;
  }

  String className() {
    return Wrappers.name(type);
  }

  String name() {
    return id.isEmpty() ? className() + "#" + method.getName() : id;
  }
}
