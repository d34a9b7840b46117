package dev.eventweaver.differential;

import java.util.List;
import java.util.function.Supplier;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.scheduling.annotation.AsyncAnnotationBeanPostProcessor;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.event.TransactionalEventListenerFactory;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.DefaultTransactionStatus;
import org.springframework.transaction.support.TransactionTemplate;

/** Spring's side of what {@link CoreRig} does. */
public class SpringRig {
  public final AnnotationConfigApplicationContext context =
      new AnnotationConfigApplicationContext();

  public SpringRig() {}

  public SpringRig(SpringRig parent) {
    context.setParent(parent.context);
  }

  public void add(String name, Object bean) {
    context.getBeanFactory().registerSingleton(name, bean);
  }

  public <T> void lazy(String name, Class<T> type, Supplier<T> supplier) {
    context.registerBean(name, type, supplier, definition -> definition.setLazyInit(true));
  }

  public SimpleApplicationEventMulticaster multicaster() {
    return context.getBean(SimpleApplicationEventMulticaster.class);
  }

  public void refreshAfter(Runnable early) {
    context.addBeanFactoryPostProcessor(factory -> early.run());
    context.refresh();
  }

  public void enableAsync(ClassLoader beans) {
    context.setClassLoader(beans);
    context.registerBean(AsyncAnnotationBeanPostProcessor.class);
  }

  public void enableFactory(Class<?> factory) {
    context.registerBean(factory);
  }

  public void enableTransactions() {
    context.registerBean(TransactionalEventListenerFactory.class);
  }

  public void transaction(boolean commit, List<String> log, Runnable work) {
    var manager =
        new AbstractPlatformTransactionManager() {
          @Override
          protected Object doGetTransaction() {
            return new Object();
          }

          @Override
          protected void doBegin(Object transaction, TransactionDefinition definition) {}

          @Override
          protected void doCommit(DefaultTransactionStatus status) {
            log.add("COMMIT");
          }

          @Override
          protected void doRollback(DefaultTransactionStatus status) {
            log.add("ROLLBACK");
          }
        };
    new TransactionTemplate(manager)
        .executeWithoutResult(
            status -> {
              work.run();
              if (!commit) {
                status.setRollbackOnly();
              }
            });
  }
}
