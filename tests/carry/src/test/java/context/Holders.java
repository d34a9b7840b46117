package context;

import io.micrometer.context.ContextRegistry;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import org.slf4j.MDC;
import org.slf4j.helpers.BasicMDCAdapter;
import org.slf4j.spi.MDCAdapter;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.event.EventListener;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.ListeningSecurityContextHolderStrategy;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionStatus;

/** Uses every holder under each of its strategies, and prints what each thread saw. */
public final class Holders {
  static final ThreadLocal<String> TENANT = new InheritableThreadLocal<>();
  static final ThreadLocal<String> NAMED = ThreadLocal.withInitial(() -> "initial");
  private static final Map<Thread, String> REGIONS = new ConcurrentHashMap<>();

  private final AnnotationConfigApplicationContext context;
  private final PlatformTransactionManager transactions =
      new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:"));
  private SecurityContextHolderStrategy strategy;

  record Job(Runnable work) {}

  static class Worker {
    @EventListener
    void on(Job job) {
      job.work().run();
    }
  }

  record Later(Runnable work) {}

  static class Deferred {
    @EventListener
    void on(Later later) {
      later.work().run();
    }
  }

  private Holders(AnnotationConfigApplicationContext context) {
    this.context = context;
  }

  public static void main(String[] arguments) throws Exception {
    try (var context =
        new AnnotationConfigApplicationContext(Worker.class, Deferred.class, OwnStrategy.class)) {
      new Holders(context).run();
    }
  }

  private void run() throws Exception {
    // Were the holder initialised by now, it would not heed the property.
    deliver(() -> "");
    System.setProperty("spring.security.strategy", "MODE_INHERITABLETHREADLOCAL");
    System.out.println(SecurityContextHolder.getContextHolderStrategy().getClass().getSimpleName());

    ContextRegistry.getInstance()
        .registerThreadLocalAccessor("tenant", TENANT)
        .registerThreadLocalAccessor(
            "region",
            () -> REGIONS.get(Thread.currentThread()),
            region -> REGIONS.put(Thread.currentThread(), region),
            () -> REGIONS.remove(Thread.currentThread()));
    for (String mode : List.of("MODE_INHERITABLETHREADLOCAL", "MODE_THREADLOCAL")) {
      SecurityContextHolder.setStrategyName(mode);
      tryOut(mode, SecurityContextHolder.getContextHolderStrategy());
    }
    useInheritableMdc();
    SecurityContextHolder.setContextHolderStrategy(new OwnStrategy());
    tryOut("own", SecurityContextHolder.getContextHolderStrategy());
    tryOut("bean", context.getBean(OwnStrategy.class));

    SecurityContextHolder.setStrategyName("MODE_GLOBAL");
    tryGlobal("global");
    SecurityContextHolder.setContextHolderStrategy(
        new ListeningSecurityContextHolderStrategy(
            SecurityContextHolder.getContextHolderStrategy(), event -> {}));
    tryGlobal("listening global");
  }

  /** The adapter that SLF4J's bindings for other logging systems use. */
  private static void useInheritableMdc() throws IllegalAccessException {
    for (Field field : MDC.class.getDeclaredFields()) {
      if (field.getType() == MDCAdapter.class) {
        field.setAccessible(true);
        field.set(null, new BasicMDCAdapter());
      }
    }
  }

  private void tryOut(String name, SecurityContextHolderStrategy tried) throws Exception {
    strategy = tried;
    boolean inheritable = !name.equals("MODE_THREADLOCAL");
    say(name + ", a user", () -> unchanged(() -> become("de", inheritable), this::lookAndLitter));
    say(name + ", nobody", () -> unchanged(() -> {}, this::lookAndLitter));
    say(
        name + ", a child",
        () -> unchanged(() -> become("it", inheritable), () -> inNewThread(this::inherited)));
    say(name + ", helping a user", () -> onPublisher(() -> become("de", inheritable)));
    say(name + ", helping nobody", () -> onPublisher(() -> {}));
  }

  /** The one worker is busy, so the publisher runs its delivery, by which time it is another. */
  private String onPublisher(Runnable prepare) throws Exception {
    Semaphore busy = new Semaphore(0);
    Semaphore free = new Semaphore(0);
    inNewThread(
        () -> {
          context.publishEvent(
              new Later(
                  () -> {
                    busy.release();
                    free.acquireUninterruptibly();
                  }));
          return "";
        });
    busy.acquire();
    Thread publisher = Thread.currentThread();
    FutureTask<String> listener =
        new FutureTask<>(
            () -> Thread.currentThread().equals(publisher) ? lookAndLitter() : "on a worker");
    TransactionStatus transaction = transactions.getTransaction(null);
    prepare.run();
    context.publishEvent(new Later(listener));
    become("es", false);
    List<String> before = entries();
    transactions.commit(transaction);
    free.release();
    String seen = listener.get() + (entries().equals(before) ? "" : ", with other entries");
    // Until the worker has left the delivery above, the next one would find no room.
    deliver(() -> "");
    return seen + ", then " + look();
  }

  private void tryGlobal(String name) throws Exception {
    strategy = SecurityContextHolder.getContextHolderStrategy();
    strategy.getContext().setAuthentication(new TestingAuthenticationToken("all", ""));
    Object shared = strategy.getContext();
    String seen = deliver(this::user);
    deliver(() -> "");
    System.out.println(name + ": " + seen + " " + user() + " " + (strategy.getContext() == shared));
  }

  /** What a delivery sees, and whether its publisher still holds the very objects that it had. */
  private String unchanged(Runnable prepare, Callable<String> listener) throws Exception {
    prepare.run();
    List<String> before = entries();
    String seen = deliver(listener);
    return seen + (entries().equals(before) ? "" : " but " + before + " became " + entries());
  }

  private List<String> entries() {
    List<String> entries =
        Entries.of(Holders.class, LocaleContextHolder.class, strategy, MDC.getMDCAdapter());
    // Any read of the MDC, such as a log line, fills this cache of Logback's.
    entries.removeIf(entry -> entry.startsWith("readOnlyThreadLocalMap"));
    return entries;
  }

  private void become(String who, boolean inheritable) {
    MDC.put("request", who);
    LocaleContextHolder.setLocale(Locale.forLanguageTag(who), inheritable);
    strategy.getContext().setAuthentication(new TestingAuthenticationToken(who, ""));
    TENANT.set(who);
    REGIONS.put(Thread.currentThread(), who);
    NAMED.set(who);
  }

  private String look() {
    return String.join(
        " ",
        MDC.get("request"),
        locale(),
        user(),
        TENANT.get(),
        REGIONS.get(Thread.currentThread()),
        NAMED.get());
  }

  private String lookAndLitter() {
    String seen = look();
    become("fr", true);
    return seen;
  }

  private String inherited() {
    return locale() + " " + user() + " " + TENANT.get();
  }

  private static String locale() {
    return LocaleContextHolder.getLocaleContext() == null
        ? null
        : LocaleContextHolder.getLocale().toString();
  }

  private String user() {
    Authentication user = strategy.getContext().getAuthentication();
    return user == null ? null : user.getName();
  }

  private String deliver(Callable<String> listener) throws Exception {
    FutureTask<String> task = new FutureTask<>(listener);
    context.publishEvent(new Job(task));
    return task.get();
  }

  private static void say(String name, Callable<String> work) throws Exception {
    System.out.println(name + ": " + inNewThread(work));
  }

  private static String inNewThread(Callable<String> work) throws Exception {
    FutureTask<String> task = new FutureTask<>(work);
    new Thread(task).start();
    return task.get();
  }
}
