package dev.eventweaver.agent.source.spring.points;

import dev.eventweaver.agent.weave.JoinPoint.Style;
import org.jspecify.annotations.Nullable;

/** The methods of Spring that the agent advises. The framework's are the same from 5.3 to 7.1. */
public enum Point {
  REFRESH(PointGroup.CONTEXTS, Names.CONTEXT, "refresh", "()V", Style.AROUND),
  REGISTER_METHODS(
      PointGroup.CONTEXTS,
      "context.event.EventListenerMethodProcessor",
      "afterSingletonsInstantiated",
      "()V",
      Style.AROUND),
  CLOSE(PointGroup.CONTEXTS, Names.CONTEXT, "doClose", "()V", Style.BEFORE),
  DESTROY_BEANS(PointGroup.CONTEXTS, Names.CONTEXT, "destroyBeans", "()V", Style.BEFORE),

  CREATE_BEAN(
      PointGroup.BEANS, Names.FACTORY, "doCreateBean", Names.RECIPE + Names.OBJECT, Style.AROUND),
  INSTANTIATE_BEAN(
      PointGroup.BEANS,
      Names.FACTORY,
      "createBeanInstance",
      Names.RECIPE + "Lorg/springframework/beans/BeanWrapper;",
      Style.AROUND),
  FINISH_PRODUCT(
      PointGroup.BEANS,
      Names.FACTORY,
      "postProcessObjectFromFactoryBean",
      "(" + Names.OBJECT + Names.STRING + ")" + Names.OBJECT,
      Style.AROUND),
  REGISTER_SINGLETON(
      PointGroup.BEANS,
      "beans.factory.support.DefaultListableBeanFactory",
      "registerSingleton",
      "(" + Names.STRING + Names.OBJECT + ")V",
      Style.BEFORE),
  ADD_TO_CONTEXT(
      PointGroup.BEANS,
      Names.CONTEXT,
      "addApplicationListener",
      "(" + Names.LISTENER + ")V",
      Style.BEFORE),
  ADD_TO_MULTICASTER(
      PointGroup.BEANS,
      "context.event.AbstractApplicationEventMulticaster",
      "addApplicationListener",
      "(" + Names.LISTENER + ")V",
      Style.BEFORE),

  PUBLISH(
      PointGroup.DISPATCH,
      Names.CONTEXT,
      "publishEvent",
      "(" + Names.OBJECT + Names.TYPE + ")V",
      Style.AROUND),
  MULTICAST(
      PointGroup.DISPATCH,
      Names.MULTICASTER,
      "multicastEvent",
      "(" + Names.EVENT + Names.TYPE + ")V",
      Style.AROUND),
  GET_EXECUTOR(
      PointGroup.DISPATCH,
      Names.MULTICASTER,
      "getTaskExecutor",
      "()Ljava/util/concurrent/Executor;",
      Style.AROUND),

  DELIVER(
      PointGroup.DISPATCH,
      Names.MULTICASTER,
      "doInvokeListener",
      "(" + Names.LISTENER + Names.EVENT + ")V",
      Style.ARGUMENT),
  FILTER(
      PointGroup.DISPATCH,
      "context.event.ApplicationListenerMethodAdapter",
      "shouldHandle",
      "(" + Names.EVENT + "[" + Names.OBJECT + ")Z",
      Style.REFUSAL),

  HANDLE_RESULT(
      PointGroup.RESULTS,
      "context.event.ApplicationListenerMethodAdapter",
      "handleResult",
      "(" + Names.OBJECT + ")V",
      Style.ARGUMENT),

  MODULITH_MULTICAST(
      PointGroup.MODULITH,
      Names.MODULITH,
      "multicastEvent",
      "(" + Names.EVENT + Names.TYPE + ")V",
      Style.AROUND),
  /** Before 2.1.1, Modulith's multicaster calls listeners itself. */
  MODULITH_DELIVER(
      PointGroup.MODULITH,
      Names.MODULITH,
      "multicastEvent",
      "(" + Names.EVENT + Names.TYPE + ")V",
      "onApplicationEvent",
      Style.ARGUMENT),
  RESUBMIT(
      PointGroup.RESUBMISSIONS,
      Names.MODULITH,
      "executeListenerWithCompletion",
      "(Lorg/springframework/modulith/events/EventPublication;Lorg/springframework/transaction/event/TransactionalApplicationListener;)"
          + Names.LISTENER,
      Style.AROUND),

  ENROL(
      PointGroup.TRANSACTIONS,
      "transaction.support.TransactionSynchronizationManager",
      "registerSynchronization",
      "(Lorg/springframework/transaction/support/TransactionSynchronization;)V",
      Style.ARGUMENT),
  RUN_IN_PHASE(
      PointGroup.TRANSACTIONS,
      "transaction.event.TransactionalApplicationListenerSynchronization",
      "processEventWithCallbacks",
      "()V",
      Style.AROUND),

  NEST(PointGroup.COMMITS, Names.STATUS, "createAndHoldSavepoint", "()V", Style.AROUND),
  ROLL_BACK_NESTED(
      PointGroup.COMMITS, Names.STATUS, "rollbackToHeldSavepoint", "()V", Style.AROUND),
  SAVEPOINT(PointGroup.COMMITS, Names.STATUS, "createSavepoint", "()" + Names.OBJECT, Style.AROUND),
  ROLL_BACK_TO_SAVEPOINT(
      PointGroup.COMMITS,
      Names.STATUS,
      "rollbackToSavepoint",
      "(" + Names.OBJECT + ")V",
      Style.AROUND),
  BEFORE_COMPLETION(
      PointGroup.COMMITS,
      "transaction.support.AbstractPlatformTransactionManager",
      "triggerBeforeCompletion",
      "(Lorg/springframework/transaction/support/DefaultTransactionStatus;)V",
      Style.BEFORE),
  /** Hibernate flushes, and so takes its locks, after the last of Spring's callbacks. */
  FLUSHED(
      PointGroup.FLUSHES,
      "org.hibernate.resource.jdbc.internal.AbstractLogicalConnectionImplementor",
      "commit",
      "()V",
      Style.BEFORE),
  BEFORE_JTA_COMMIT(
      PointGroup.JTA,
      "transaction.jta.JtaAfterCompletionSynchronization",
      "beforeCompletion",
      "()V",
      Style.BEFORE),
  AFTER_COMMIT(
      PointGroup.COMMITS,
      "transaction.support.AbstractPlatformTransactionManager",
      "triggerAfterCommit",
      "(Lorg/springframework/transaction/support/DefaultTransactionStatus;)V",
      Style.BEFORE),
  CLEAN_UP(
      PointGroup.COMMITS,
      "transaction.support.AbstractPlatformTransactionManager",
      "cleanupAfterCompletion",
      "(Lorg/springframework/transaction/support/DefaultTransactionStatus;)V",
      Style.AROUND),

  CHOOSE_ASYNC_EXECUTOR(
      PointGroup.ASYNC,
      Names.ASYNC,
      "determineAsyncExecutor",
      "(" + Names.METHOD + ")" + Names.EXECUTOR,
      Style.AROUND),
  SUBMIT_ASYNC(
      PointGroup.ASYNC,
      Names.ASYNC,
      "doSubmit",
      "(Ljava/util/concurrent/Callable;" + Names.EXECUTOR + "Ljava/lang/Class;)" + Names.OBJECT,
      Style.ARGUMENT),
  HANDLE_ASYNC_ERROR(
      PointGroup.ASYNC,
      Names.ASYNC,
      "handleError",
      "(Ljava/lang/Throwable;" + Names.METHOD + "[" + Names.OBJECT + ")V",
      Style.BEFORE);

  final PointGroup part;
  final String className;
  final String method;
  final String descriptor;
  final @Nullable String callee;
  final Style style;

  Point(PointGroup part, String className, String method, String descriptor, Style style) {
    this(part, className, method, descriptor, null, style);
  }

  Point(
      PointGroup part,
      String className,
      String method,
      String descriptor,
      @Nullable String callee,
      Style style) {
    this.callee = callee;
    this.part = part;
    this.className = className.startsWith("org.") ? className : "org.springframework." + className;
    this.method = method;
    this.descriptor = descriptor;
    this.style = style;
  }

  private static final class Names {
    static final String CONTEXT = "context.support.AbstractApplicationContext";
    static final String MULTICASTER = "context.event.SimpleApplicationEventMulticaster";
    static final String MODULITH = "modulith.events.support.PersistentApplicationEventMulticaster";
    static final String FACTORY = "beans.factory.support.AbstractAutowireCapableBeanFactory";
    static final String STATUS = "transaction.support.AbstractTransactionStatus";
    static final String ASYNC = "aop.interceptor.AsyncExecutionAspectSupport";

    static final String OBJECT = "Ljava/lang/Object;";
    static final String STRING = "Ljava/lang/String;";
    static final String METHOD = "Ljava/lang/reflect/Method;";
    static final String EVENT = "Lorg/springframework/context/ApplicationEvent;";
    static final String LISTENER = "Lorg/springframework/context/ApplicationListener;";
    static final String TYPE = "Lorg/springframework/core/ResolvableType;";
    static final String EXECUTOR = "Lorg/springframework/core/task/AsyncTaskExecutor;";

    static final String RECIPE =
        "("
            + STRING
            + "Lorg/springframework/beans/factory/support/RootBeanDefinition;["
            + OBJECT
            + ")";
  }
}
