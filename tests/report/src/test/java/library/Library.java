package library;

import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A program with something for each finding. Its sleeps stand for work. */
public final class Library {
  record Borrowed(int book) {}

  record Reminded() {}

  record Lost() {}

  public static final class Desk {
    @EventListener
    void check(Borrowed event) {
      work();
      if (event.book() == 0) {
        throw new IllegalArgumentException("no such book");
      }
    }

    @EventListener
    Reminded remind(Borrowed event) {
      work();
      return new Reminded();
    }

    @EventListener(id = "count, then \"file\"")
    void count(Borrowed event) {
      work();
    }

    @EventListener
    void charge(Lost event) {}
  }

  private Library() {}

  private static void work() {
    LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
  }

  public static void main(String[] arguments) {
    new Desk();
    for (int book = 0; book < 3; book++) {
      try {
        Events.publishEvent(new Borrowed(book));
      } catch (IllegalArgumentException refused) {
        System.out.println(refused.getMessage());
      }
    }
  }
}
