package store;

import java.util.concurrent.Semaphore;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;

/** It is transactional so that Spring calls it through a proxy. */
@Component
@Transactional(propagation = Propagation.SUPPORTS)
public class Jobs {
  private static final Semaphore DUE = new Semaphore(0);
  private static final Semaphore BEGUN = new Semaphore(0);

  private final ApplicationEventPublisher events;

  Jobs(ApplicationEventPublisher events) {
    this.events = events;
  }

  /** Has one whole run publish, and returns once the next has begun. */
  static void runOnce() {
    BEGUN.drainPermits();
    BEGUN.acquireUninterruptibly(2);
    DUE.release();
    BEGUN.drainPermits();
    BEGUN.acquireUninterruptibly(3);
  }

  @Scheduled(fixedDelay = 20)
  public void nightly() {
    BEGUN.release();
    if (DUE.tryAcquire()) {
      events.publishEvent(new Listeners.Viewed());
    }
  }

  public void onMessage(String text) {
    events.publishEvent(new Listeners.Viewed());
  }
}
