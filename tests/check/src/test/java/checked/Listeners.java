package checked;

import static org.springframework.transaction.annotation.Propagation.MANDATORY;
import static org.springframework.transaction.annotation.Propagation.REQUIRES_NEW;

import java.lang.reflect.Method;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.MDC;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.core.annotation.Order;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.scheduling.annotation.Async;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.event.TransactionPhase;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.interceptor.TransactionAspectSupport;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.context.request.RequestContextHolder;

/** Each kind of hazard, beside what looks like it. */
public class Listeners {
  /** Published in a request, in a transaction with a change that is not yet flushed. */
  record Placed(String secret) {}

  record Later() {}

  record Doomed() {}

  record Vetoed() {}

  record NoTransaction() {}

  record Never() {}

  record WithEntity(List<Customer> customers) {}

  record WithProxy(Customer customer) {}

  record WithLazyPart(Customer customer) {}

  record WithTags(List<String> tags) {}

  record WithDetached(Customer customer) {}

  record WithRequest(Object attributes) {}

  static final class Counted extends ApplicationEvent {
    Counted(Object service) {
      super(service);
    }
  }

  static final class Draft {
    String status = "new";
  }

  @Autowired JdbcTemplate database;
  @Autowired Customers customers;
  @Autowired TransactionTemplate transactions;
  @Autowired ApplicationEventPublisher events;
  @Autowired Shop.Basket basket;
  @Autowired org.springframework.beans.factory.BeanFactory beans;

  private static void work() {
    for (long end = System.nanoTime() + 6_000_000; System.nanoTime() - end < 0; ) {
      LockSupport.parkNanos(1_000_000);
    }
  }

  @EventListener
  public void slow(Placed event) {
    work();
  }

  @EventListener
  public void jdbcWrite(Placed event) {
    work();
    database.update("update stock set quantity = quantity - ? where id = 1", 1);
  }

  @EventListener
  public void jdbcWriteByQuery(Placed event) {
    database.queryForList(
        "select id from final table (update stock set quantity = 5 where id = 2)");
  }

  @EventListener
  public void jdbcLock(Placed event) {
    database.queryForList("select id from stock where id = 2 for update");
  }

  @EventListener
  @Transactional(readOnly = true)
  public void jdbcRead(Placed event) {
    database.queryForList("select 'update' from stock where id = ?", 1);
  }

  @EventListener
  @Transactional(propagation = REQUIRES_NEW)
  public void ownTransaction(Placed event) {
    database.update("insert into audit values (1)");
    TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {});
  }

  @EventListener
  @Transactional(propagation = REQUIRES_NEW)
  public void isReadBack(Placed event) {
    customers.load(5).rename("own " + System.nanoTime());
  }

  @EventListener
  public void writeWithoutTransaction(NoTransaction event) {
    database.update("insert into audit values (2)");
    transactions.executeWithoutResult(status -> customers.load(5));
  }

  @EventListener
  public void jpaSave(Placed event) {
    customers.save(new Customer(System.nanoTime(), "new"));
  }

  @EventListener
  public void jpaForcedVersion(Placed event) throws ReflectiveOperationException {
    // Each Boot has these types in a package of its own.
    Object holder =
        TransactionSynchronizationManager.getResource(beans.getBean("entityManagerFactory"));
    Object session = holder.getClass().getMethod("getEntityManager").invoke(holder);
    for (Method find : session.getClass().getMethods()) {
      if (find.getName().equals("find")
          && find.getParameterCount() == 3
          && find.getParameterTypes()[2].isEnum()) {
        find.invoke(
            session,
            Customer.class,
            8L,
            find.getParameterTypes()[2].getField("OPTIMISTIC_FORCE_INCREMENT").get(null));
      }
    }
  }

  @TransactionalEventListener
  public void committedEntity(WithEntity event) {
    work();
    Shop.note(event.customers().get(0).name() != null);
  }

  @TransactionalEventListener
  public void committedLazyPart(WithLazyPart event) {
    work();
    Shop.note(event.customer().tags().size());
  }

  @EventListener
  public void seed(ContextRefreshedEvent event) {}

  @EventListener
  public void jpaChange(Placed event) {
    customers.load(2).rename("changed " + System.nanoTime());
  }

  @EventListener
  public void jpaChangeThenQuery(Placed event) {
    customers.load(1).rename("flushed " + System.nanoTime());
    customers.count();
  }

  @EventListener
  public void jpaChangeLazyCollection(Placed event) {
    customers.load(3).tags().set(0, "tag " + System.nanoTime());
  }

  /** Its query flushes the publisher's change, and it loads a proxy and a collection. */
  @EventListener
  @Order(0)
  public void jpaRead(Placed event) {
    Shop.note(customers.count() > 0, customers.getReferenceById(4L).tags().size());
  }

  @EventListener
  public void registers(Placed event) {
    TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {});
  }

  @EventListener
  public Later publishesToTransactional(Placed event) {
    return new Later();
  }

  @EventListener
  @Transactional(propagation = MANDATORY)
  public void mandatory(Placed event) {}

  @EventListener
  public void dooms(Doomed event) {
    TransactionAspectSupport.currentTransactionStatus().setRollbackOnly();
  }

  @EventListener
  public void unknownResource(Placed event) {
    TransactionSynchronizationManager.getResource(Shop.BROKER);
  }

  @TransactionalEventListener
  public void afterCommit(Later event) {
    database.queryForList("select * from stock");
  }

  @TransactionalEventListener(phase = TransactionPhase.BEFORE_COMMIT)
  public void beforeCommit(Later event) {}

  @EventListener
  public void tenant(Placed event) {
    work();
    Shop.note(Shop.TENANT.get());
  }

  @EventListener
  public void carriedContext(Placed event) {
    Shop.note(
        MDC.get("request"),
        LocaleContextHolder.getLocale(),
        SecurityContextHolder.getContext().getAuthentication().getName(),
        Shop.REGISTERED.get());
  }

  @EventListener
  public void request(Placed event) {
    RequestContextHolder.currentRequestAttributes().getAttribute("user", 0);
  }

  @EventListener
  public void scopedBean(Placed event) {
    basket.add();
  }

  @EventListener
  public void requestInEvent(WithRequest event) {}

  @EventListener
  public void entity(WithEntity event) {}

  @EventListener
  public void proxy(WithProxy event) {}

  @EventListener
  public void lazyCollection(WithTags event) {}

  @EventListener
  public void detached(WithDetached event) {}

  @EventListener
  public void serviceAsSource(Counted event) {
    Shop.note(event.getSource() instanceof Shop.Checkout);
  }

  @EventListener
  @Order(1)
  public void readsDraft(Draft event) {}

  @EventListener
  @Order(2)
  public void changesDraft(Draft event) {
    event.status = "approved";
  }

  @EventListener
  public void veto(Vetoed event) {
    throw new IllegalStateException("no, because of hunter2");
  }

  @EventListener
  public void never(Never event) {}

  @EventListener(condition = "false")
  public void passedOver(WithEntity event) {}

  @EventListener
  @Async
  public void async(Placed event) {}

  @EventListener
  @Order(1)
  public void publishesToDeferred(NoTransaction event) {
    events.publishEvent(new Shop.Quiet());
  }

  @EventListener
  public void quiet(Shop.Quiet event) {}
}
