package dev.eventweaver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eventweaver.spi.Port;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Core beside applications that come and go, and beside a SpEL that is not its own. */
class ClassLoaderTest extends GlobalTest {
  private static final ClassLoader PLATFORM = ClassLoader.getPlatformClassLoader();

  private static final String APPLICATION =
      """
      import dev.eventweaver.*;
      public class App implements java.util.function.Supplier<Object> {
        public record Sale(int total) {}
        record Box<T>(T value) implements ResolvableTypeProvider {
          public ResolvableType getResolvableType() {
            return ResolvableType.forClassWithGenerics(Box.class, value.getClass());
          }
        }
        int heard;
        @EventListener void sale(Sale event) { heard++; }
        @EventListener void text(String event) { heard++; }
        @EventListener Object box(Box<Sale> event) { return event.value(); }
        public Object get() {
          Events.register(this);
          var list = ResolvableType.forClassWithGenerics(java.util.List.class, Sale.class);
          for (int i = 0; i < 20_000; i++) {
            Events.publishEvent("text");
            Events.publishEvent(new Box<>(new Sale(i)));
            Events.publishEvent(new PayloadApplicationEvent<>(this, java.util.List.of(), list));
          }
          Events.unregister(this);
          return heard;
        }
        public static class Conditional implements java.util.function.Supplier<Object> {
          int heard;
          @EventListener(condition = "#sale.total >= 990 and #root.args.length == 1")
          void on(Sale sale) { heard++; }
          public Object get() {
            Events.register(this);
            for (int i = 0; i < 1_000; i++) Events.publishEvent(new Sale(i));
            return heard;
          }
        }
      }
      """;

  private static Path application;

  @BeforeAll
  static void compile(@TempDir Path directory) throws IOException {
    application =
        Javac.compile(directory, Map.of("App.java", APPLICATION), "-cp", Javac.CORE.toString());
  }

  private static Object run(ClassLoader loader, String name) throws ReflectiveOperationException {
    return ((Supplier<?>) loader.loadClass(name).getConstructor().newInstance()).get();
  }

  private static WeakReference<?> deployAndUndeploy(ClassLoader parent, Path... entries)
      throws Exception {
    try (URLClassLoader loader = Javac.loader(parent, entries)) {
      assertThat(run(loader, "App")).isEqualTo(40_000);
      return new WeakReference<>(loader);
    }
  }

  @Test
  void coreDoesNotPinAnApplicationBelowIt() throws Exception {
    AtomicInteger all = new AtomicInteger();
    Events.multicaster().addApplicationListener(Object.class, event -> all.incrementAndGet());
    assertCollected(deployAndUndeploy(getClass().getClassLoader(), application));
    assertThat(all).hasValue(80_000);
  }

  @Test
  void theClassesAboveCoreDoNotPinIt() throws Exception {
    assertCollected(deployAndUndeploy(PLATFORM, Javac.CORE, application));
  }

  class Watcher {
    @EventListener(condition = "#a0.total < 300")
    void on(Record event) {
      heard.add("sale");
    }
  }

  @Test
  void aConditionReadsTheEventsOfAnApplicationBelowIt() throws Exception {
    Events.register(new Watcher());
    try (URLClassLoader loader = Javac.loader(getClass().getClassLoader(), application)) {
      run(loader, "App$Conditional");
    }
    assertThat(heard).hasSize(300);
  }

  @Test
  void conditionsUseTheOldestSpelOnTheClassPath() throws Exception {
    List<Path> entries = new ArrayList<>(List.of(Javac.oldestSpel()));
    entries.addAll(List.of(Javac.CORE, application));
    try (URLClassLoader loader = Javac.loader(PLATFORM, entries.toArray(Path[]::new))) {
      assertThat(run(loader, "App$Conditional")).isEqualTo(10);
    }
  }

  @Test
  void conditionsUseTheSpelOfAnApplicationBelowCore() throws Exception {
    List<Path> entries = new ArrayList<>(List.of(Javac.oldestSpel()));
    entries.add(application);
    try (URLClassLoader core = Javac.loader(PLATFORM, Javac.CORE);
        URLClassLoader loader = Javac.loader(core, entries.toArray(Path[]::new))) {
      assertThat(run(loader, "App$Conditional")).isEqualTo(10);
    }
  }

  @Test
  void withoutSpelAConditionFailsUntilOneIsLent() throws Exception {
    try (URLClassLoader loader = Javac.loader(PLATFORM, Javac.CORE, application);
        URLClassLoader spel =
            Javac.loader(
                PLATFORM,
                Javac.locationOf(org.springframework.expression.Expression.class),
                Javac.locationOf(org.springframework.core.SpringVersion.class),
                Javac.locationOf(org.apache.commons.logging.Log.class))) {
      assertThatThrownBy(() -> run(loader, "App$Conditional"))
          .hasMessageContainingAll("App$Conditional#on", "spring-expression", "agent");
      Object port = loader.loadClass(AgentAccess.class.getName()).getMethod("port").invoke(null);
      Supplier<ClassLoader> library = () -> spel;
      loader
          .loadClass(Port.class.getName())
          .getMethod("lendSpel", Supplier.class)
          .invoke(port, library);
      assertThat(run(loader, "App$Conditional")).isEqualTo(10);
    }
  }
}
