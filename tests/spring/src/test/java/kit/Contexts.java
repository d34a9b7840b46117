package kit;

import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.event.ApplicationEventMulticaster;
import org.springframework.context.event.SimpleApplicationEventMulticaster;

/** Starts contexts without Boot. */
public final class Contexts {
  private Contexts() {}

  public static AnnotationConfigApplicationContext start(
      String id, Consumer<AnnotationConfigApplicationContext> setUp, Class<?>... beans) {
    AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    context.setId(id);
    context.register(beans);
    setUp.accept(context);
    context.refresh();
    return context;
  }

  public static AnnotationConfigApplicationContext with(
      String id, ApplicationEventMulticaster multicaster, Class<?>... beans) {
    return start(
        id,
        context ->
            context.getBeanFactory().registerSingleton("applicationEventMulticaster", multicaster),
        beans);
  }

  /** A multicaster with an error handler, and with an executor unless that is null. */
  public static SimpleApplicationEventMulticaster multicaster(
      Executor executor, Semaphore handled) {
    SimpleApplicationEventMulticaster multicaster = new SimpleApplicationEventMulticaster();
    multicaster.setTaskExecutor(executor);
    multicaster.setErrorHandler(
        failure -> {
          Journal.note("handled " + failure.getMessage());
          handled.release();
        });
    return multicaster;
  }
}
