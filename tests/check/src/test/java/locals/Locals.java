package locals;

import com.alibaba.ttl.TransmittableThreadLocal;
import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import io.netty.util.concurrent.FastThreadLocal;
import io.netty.util.concurrent.FastThreadLocalThread;
import io.opentelemetry.api.baggage.Baggage;
import io.opentelemetry.context.Scope;
import java.util.ArrayList;
import java.util.List;
import org.apache.logging.log4j.ThreadContext;

/** Listeners that print the context that libraries' kinds of thread local give them. */
public final class Locals {
  static final ThreadLocal<String> TRANSMITTABLE = new TransmittableThreadLocal<>();
  static final ThreadLocal<String> INHERITABLE = new InheritableThreadLocal<>();
  static final FastThreadLocal<String> FAST = new FastThreadLocal<>();
  static final ThreadLocal<List<String>> COLLECTED = ThreadLocal.withInitial(ArrayList::new);

  record Placed() {}

  public static void main(String[] none) throws InterruptedException {
    new Locals();
    Thread publisher =
        new FastThreadLocalThread(
            () -> {
              TRANSMITTABLE.set("acme");
              INHERITABLE.set("acme");
              FAST.set("acme");
              ThreadContext.put("tenant", "acme");
              ThreadContext.push("order");
              try (Scope unused = Baggage.builder().put("tenant", "acme").build().makeCurrent()) {
                Events.publishEvent(new Placed());
              }
              System.out.println("collected " + COLLECTED.get());
            });
    publisher.start();
    publisher.join();
  }

  private static void inNewThread(Runnable task) throws InterruptedException {
    Thread child = new Thread(task);
    child.start();
    child.join();
  }

  @EventListener
  void transmittable(Placed event) {
    System.out.println("transmittable " + TRANSMITTABLE.get());
  }

  @EventListener
  void fast(Placed event) {
    System.out.println("fast " + FAST.get());
  }

  @EventListener
  void log4j(Placed event) {
    System.out.println("log4j " + ThreadContext.get("tenant") + " " + ThreadContext.peek());
  }

  @EventListener
  void baggage(Placed event) {
    System.out.println("baggage " + Baggage.current().getEntryValue("tenant"));
  }

  @EventListener
  void collects(Placed event) {
    COLLECTED.get().add("line");
  }

  @EventListener
  void childReads(Placed event) throws InterruptedException {
    inNewThread(() -> System.out.println("child " + INHERITABLE.get()));
  }

  @EventListener
  void childIgnores(Placed event) throws InterruptedException {
    inNewThread(() -> {});
  }
}
