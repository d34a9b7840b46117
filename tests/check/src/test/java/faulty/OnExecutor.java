package faulty;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.event.EventListener;
import org.springframework.context.event.SimpleApplicationEventMulticaster;

/**
 * A multicaster with an executor, whose one thread inherits the first publisher's tenant for good.
 */
public class OnExecutor {
  private static final ThreadLocal<String> TENANT = new InheritableThreadLocal<>();
  private static final ExecutorService EXECUTOR = Executors.newSingleThreadExecutor();

  record Placed() {}

  @Bean
  static SimpleApplicationEventMulticaster applicationEventMulticaster() {
    SimpleApplicationEventMulticaster multicaster = new SimpleApplicationEventMulticaster();
    multicaster.setTaskExecutor(EXECUTOR);
    return multicaster;
  }

  @EventListener
  void book(Placed event) {
    System.out.println(TENANT.get());
  }

  public static void main(String[] none) throws Exception {
    TENANT.set("first");
    EXECUTOR.submit(() -> {}).get();
    try (var context = new AnnotationConfigApplicationContext(OnExecutor.class)) {
      context.publishEvent(new Placed());
      TENANT.set("second");
      context.publishEvent(new Placed());
      EXECUTOR.submit(() -> {}).get();
    }
    EXECUTOR.shutdown();
  }
}
