package library;

import dev.eventweaver.EventListener;
import dev.eventweaver.Events;

/** Publishes thirty chains, each of a hundred events that cause the next. */
public final class Renewals {
  record Renewed(int left) {}

  @EventListener
  Renewed renew(Renewed event) {
    return event.left() == 1 ? null : new Renewed(event.left() - 1);
  }

  public static void main(String[] arguments) {
    new Renewals();
    for (int i = 0; i < 30; i++) {
      Events.publishEvent(new Renewed(100));
    }
  }
}
