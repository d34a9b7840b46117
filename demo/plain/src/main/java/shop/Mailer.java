package shop;

import dev.eventweaver.EventListener;

class Mailer {
  /** Stands for a slow mail server. */
  @EventListener
  void onOrder(OrderPlaced order) throws InterruptedException {
    Thread.sleep(200);
    System.out.println("Mail " + order.id() + " sent");
  }
}
