package store;

import java.util.concurrent.Callable;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.stereotype.Controller;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseBody;

@Controller
public class Orders {
  private final ApplicationEventPublisher events;

  Orders(ApplicationEventPublisher events) {
    this.events = events;
  }

  /** Every event has this one call site. */
  private String publish(Object event) {
    events.publishEvent(event);
    return "done";
  }

  @PostMapping("/orders/{id}")
  @ResponseBody
  @Transactional
  public String place(@PathVariable int id) {
    return publish(new Listeners.Placed(id));
  }

  @RequestMapping("/items/{name}")
  @ResponseBody
  public String view(@PathVariable String name) {
    return publish(new Listeners.Viewed());
  }

  @GetMapping("/old/{name}")
  public String moved(@PathVariable String name) {
    return "forward:/items/new";
  }

  @GetMapping("/later")
  @ResponseBody
  public Callable<String> later() {
    return () -> publish(new Listeners.Viewed());
  }

  @GetMapping("/quiet")
  @ResponseBody
  public String quiet() {
    return "quiet";
  }

  @PostMapping("/refunds")
  @ResponseBody
  public String refund() {
    return publish(new Listeners.Refunded("plain"));
  }

  @PostMapping("/refunds/unstorable")
  @ResponseBody
  public String refundUnstorably() {
    return publish(new Listeners.Refunded(Thread.currentThread()));
  }

  @PostMapping("/parcels")
  @ResponseBody
  public String ship() {
    return publish(new Listeners.Shipped());
  }
}
