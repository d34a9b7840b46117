package dev.eventweaver;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What shows only in a JVM of its own. */
@Timeout(120)
class ForkedTest {
  private static final String PROGRAMS = Javac.path(Javac.CORE, Javac.locationOf(ForkedTest.class));

  @WeakListener
  static class ShortLived {
    static final ShortLived KEPT = new ShortLived();
    static int heard;
    final byte[] state = new byte[64];

    @EventListener
    void on(String event) {
      heard++;
    }

    public static void main(String[] args) {
      Events.register(KEPT);
      for (int i = 0; i < 1_000_000; i++) {
        Events.register(new ShortLived());
        if (i % 50_000 == 0) {
          Events.publishEvent("now and then");
        }
      }
      System.gc();
      heard = 0;
      Events.publishEvent("last");

      System.out.println(heard);
    }
  }

  @Test
  void aMillionWeakListenersPassThroughASmallHeap() throws Exception {
    assertThat(Javac.java("-Xmx48m", "-cp", PROGRAMS, ShortLived.class.getName())).isEqualTo("1");
  }

  record Ties(int number) {
    @EventListener
    void zebra(StringBuilder event) {
      event.append(number).append('z');
    }

    @EventListener
    void ant(CharSequence event) {
      ((StringBuilder) event).append(number).append('a');
    }

    @EventListener
    void mole(Object event) {
      ((StringBuilder) event).append(number).append('m');
    }

    @SuppressWarnings("UnnecessaryStringBuilder") // The listeners append to it.
    public static void main(String[] args) {
      Events.register(new Ties(1));
      Events.register(new Ties(2));
      StringBuilder order = new StringBuilder();
      Events.publishEvent(order);
      System.out.println(order);
    }
  }

  @Test
  void tiesFallTheSameWayAtEveryStart() throws Exception {
    for (String variation :
        List.of("-Xshare:auto", "-Xshare:off", "-XX:hashCode=0", "-XX:hashCode=2")) {
      assertThat(
              Javac.java(
                  "-XX:+UnlockExperimentalVMOptions",
                  variation,
                  "-cp",
                  PROGRAMS,
                  Ties.class.getName()))
          .isEqualTo("1a1m1z2a2m2z");
    }
  }

  static class Echo {
    @EventListener(id = "echo", condition = "#a0 > 0")
    void on(Integer event) {
      Events.publishEvent(event);
    }

    @EventListener
    AtomicInteger count(AtomicInteger event) {
      event.incrementAndGet();
      return null;
    }

    public static void main(String[] args) {
      Events.register(new Echo());
      try {
        Events.publishEvent(1);
      } catch (StackOverflowError e) {
        System.out.println(e.getMessage());
      }
      AtomicInteger count = new AtomicInteger();
      for (int i = 0; i < 20_000; i++) {
        Events.publishEvent(count);
        Events.publishEvent(0);
      }
      System.out.println(count);
    }
  }

  /** The larger stack is deep enough for the plan to become hot on the way down. */
  @Test
  void aCycleInAFreshJvmIsNamedAndBreaksNothing() throws Exception {
    String path = PROGRAMS + File.pathSeparator + Javac.path(Javac.oldestSpel());
    for (String stack : List.of("-Xss256k", "-Xss16m")) {
      assertThat(Javac.java(stack, "-cp", path, Echo.class.getName()))
          .startsWith("Endless cycle of events: echo -> echo.")
          .endsWith("\n20000");
    }
  }

  @Test
  void coreWorksAsANamedModule(@TempDir Path directory) throws Exception {
    Map<String, String> sources =
        Map.of(
            "module-info.java",
            "module shop { requires dev.eventweaver; opens shop to dev.eventweaver; }",
            "hidden/Hidden.java",
            "package hidden; public class Hidden { @dev.eventweaver.EventListener void on(String e) {} }",
            "shop/Main.java",
            """
            package shop;
            import dev.eventweaver.*;
            public class Main {
              record Sale(int total) {}
              int heard;
              @EventListener private void all(Sale sale) { heard++; }
              @EventListener(condition = "args[0].total < 5") void few(Sale sale) { heard++; }
              public static void main(String[] args) {
                Main main = new Main();
                Events.register(main);
                for (int i = 0; i < 20_000; i++) Events.publishEvent(new Sale(i));
                System.out.println(main.heard);
                try {
                  Events.register(new hidden.Hidden());
                } catch (IllegalArgumentException e) {
                  System.out.println(e.getMessage());
                }
              }
            }
            """);
    Path classes = Javac.compile(directory, sources, "-p", Javac.CORE.toString());
    String modules = Javac.path(Javac.CORE, classes);
    String spel = Javac.path(Javac.oldestSpel());
    for (String printed :
        List.of(
            Javac.java("-p", modules, "-cp", spel, "-m", "shop/shop.Main"),
            Javac.java(
                "-p",
                modules + File.pathSeparator + spel,
                "--add-modules",
                "spring.expression",
                "-m",
                "shop/shop.Main"))) {
      assertThat(printed).startsWith("20005\n").contains("opens hidden to dev.eventweaver;");
    }
  }
}
