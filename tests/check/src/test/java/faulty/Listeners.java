package faulty;

import static org.springframework.transaction.annotation.Propagation.REQUIRES_NEW;

import java.util.List;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.event.EventListener;
import org.springframework.scheduling.annotation.Async;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.web.context.request.WebRequest;

/** Each kind of fault, beside what looks like it. */
public class Listeners {
  static final ThreadLocal<String> TENANT = new ThreadLocal<>();
  static final ThreadLocal<String> DECORATED = new ThreadLocal<>();

  record Early() {}

  record Undone() {}

  record Won() {}

  record Committed() {}

  record Saving() {}

  record Renaming(Guest guest) {}

  record ByJdbc() {}

  record Restoring() {}

  record Bare(String secret) {}

  record Draft(List<String> lines) {}

  record Scratch(List<String> lines) {}

  record WithRequest(WebRequest request) {}

  record Arrived(Guest guest) {}

  record Greeted(Guest guest) {}

  @Autowired Guests guests;

  @Async
  @EventListener
  public void early(Early event) {
    Hotel.BEGUN.release();
  }

  @Async
  @EventListener
  public void undone(Undone event) {}

  @Async
  @EventListener
  public void won(Won event) {}

  @Async
  @TransactionalEventListener
  public void afterCommit(Committed event) {}

  @TransactionalEventListener
  public void saves(Saving event) {
    guests.save(new Guest(100));
  }

  @TransactionalEventListener
  public void renames(Renaming event) {
    event.guest().name = "renamed";
  }

  @TransactionalEventListener
  @Transactional(propagation = REQUIRES_NEW)
  public void savesApart(Committed event) {
    guests.save(new Guest(101));
  }

  @TransactionalEventListener
  public void inserts(ByJdbc event) {
    Hotel.MANUAL.insert();
  }

  @TransactionalEventListener
  public void insertsBeforeReset(Restoring event) {
    Hotel.AUTOMATIC.insert();
  }

  @TransactionalEventListener
  public void missed(Bare event) {}

  @TransactionalEventListener(fallbackExecution = true)
  public void fallsBack(Bare event) {}

  @Async
  @EventListener
  public void tenant(Bare event) {
    System.out.println("tenant " + TENANT.get());
  }

  @Async
  @EventListener
  public void user(Bare event) {
    System.out.println("user " + (SecurityContextHolder.getContext().getAuthentication() != null));
  }

  @Async
  @EventListener
  public void decorated(Bare event) {
    System.out.println("decorated " + DECORATED.get());
  }

  @Async
  @EventListener
  public void logs(Bare event) {
    LoggerFactory.getLogger(Listeners.class).warn("heard");
  }

  @Async
  @EventListener
  public void setsItself(Bare event) {
    String before = TENANT.get();
    TENANT.set("own");
    System.out.println("set " + TENANT.get());
    TENANT.set(before);
  }

  @Async
  @EventListener
  public void counts(Draft event) {
    Hotel.BEGUN.release();
    Hotel.CHANGED.acquireUninterruptibly();
    System.out.println("lines " + event.lines().size());
  }

  @Async
  @EventListener
  public void changesItself(Scratch event) {
    event.lines().add("own");
  }

  @Async
  @EventListener
  public void request(WithRequest event) {
    event.request().getHeader("Host");
  }

  @Async
  @EventListener
  public void lazy(Arrived event) {
    System.out.println("tags " + event.guest().tags.size());
  }

  @Async
  @EventListener
  public void loaded(Arrived event) {
    System.out.println("name " + event.guest().name);
  }

  @EventListener
  public void underOpenView(Greeted event) {
    System.out.println("greeted " + event.guest().name);
  }
}
