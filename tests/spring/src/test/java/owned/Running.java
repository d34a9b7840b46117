package owned;

import static kit.Journal.step;

import java.util.ArrayList;
import java.util.List;
import kit.Contexts;
import kit.Database;
import kit.Journal;
import kit.Signal;

/** Waits for an agent to be attached. Each line of stdin is a signal, or a command. */
public final class Running {
  static final List<Object> KEPT = new ArrayList<>();

  private Running() {}

  public static void main(String[] arguments) {
    try (var context =
        Contexts.start(
            "running", Routes::addTo, Database.class, Routes.class, Owned.CoreBean.class)) {
      KEPT.add(context);
      KEPT.add(context.getBean("prototype"));
      KEPT.add(new Owned.Stray());
      Journal.serve(
          line ->
              step(
                  line,
                  () -> {
                    switch (line) {
                      case "core" -> context.publishEvent(new Owned.Plain());
                      case "placed" -> context.publishEvent(new Owned.Placed(1));
                      case "collect" -> Journal.note("agent " + isAgentLeft());
                      default -> context.publishEvent(new Signal());
                    }
                  }));
    }
  }

  /** Asks the JVM for its class loaders, after a collection that may keep soft references. */
  private static boolean isAgentLeft() {
    try {
      for (int attempt = 0; attempt < 50; attempt++) {
        System.gc();
        Object loaders =
            java.lang.management.ManagementFactory.getPlatformMBeanServer()
                .invoke(
                    new javax.management.ObjectName("com.sun.management:type=DiagnosticCommand"),
                    "vmClassloaderStats",
                    new Object[] {null},
                    new String[] {String[].class.getName()});
        if (!loaders.toString().contains("dev.eventweaver")) {
          return false;
        }
      }
      return true;
    } catch (javax.management.JMException e) {
      throw new IllegalStateException(e);
    }
  }
}
