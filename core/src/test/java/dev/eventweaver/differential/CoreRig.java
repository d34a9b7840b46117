package dev.eventweaver.differential;

import dev.eventweaver.GenericApplicationContext;
import dev.eventweaver.SimpleApplicationEventMulticaster;
import dev.eventweaver.TransactionScope;
import java.util.List;
import java.util.function.Supplier;

/** Core's side of the set-up that differs from Spring's by more than imports. */
public class CoreRig {
  public final GenericApplicationContext context;

  public CoreRig() {
    context = new GenericApplicationContext();
  }

  public CoreRig(CoreRig parent) {
    context = new GenericApplicationContext(parent.context);
  }

  public void add(String name, Object bean) {
    context.registerBean(name, bean);
  }

  public <T> void lazy(String name, Class<T> type, Supplier<T> supplier) {
    context.registerBean(name, type, supplier);
  }

  public SimpleApplicationEventMulticaster multicaster() {
    return context.getApplicationEventMulticaster();
  }

  public void refreshAfter(Runnable early) {
    early.run();
    context.refresh();
  }

  public void enableAsync(ClassLoader beans) {}

  /** Core finds it as a service. */
  public void enableFactory(Class<?> factory) {}

  public void enableTransactions() {}

  public void transaction(boolean commit, List<String> log, Runnable work) {
    try (TransactionScope<RuntimeException> scope =
        TransactionScope.begin(() -> log.add("COMMIT"), () -> log.add("ROLLBACK"))) {
      work.run();
      if (commit) {
        scope.commit();
      }
    }
  }
}
