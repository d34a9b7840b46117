package shop;

import org.springframework.context.event.EventListener;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Says what it has sent. An order that is held stops first, and notes an interrupt. */
public class Mailer {
  @EventListener
  public void send(Placed order) throws InterruptedException {
    if (Ledger.HELD.remove(order.id())) {
      System.out.println("holding " + order.id());
      Ledger.RELEASE.acquire();
    }
    System.out.println(
        "sent "
            + order.id()
            + (TransactionSynchronizationManager.getResourceMap().isEmpty()
                ? ""
                : " with a connection"));
  }
}
