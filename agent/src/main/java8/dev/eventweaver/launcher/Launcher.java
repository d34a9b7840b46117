package dev.eventweaver.launcher;

import java.io.File;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationTargetException;
import java.net.URISyntaxException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The jar's entry points, and with {@link PrivateLoader} all that the system class loader sees.
 *
 * <p>Compiled for Java 8 so that it can refuse an old JVM politely. The system class loader keeps
 * the first launcher that it meets, so this one may come to start a later version of the agent: the
 * signature of {@code Agent.start} and the {@code jar:} prefix must never change.
 */
public final class Launcher {
  /** Starts an argument whose first line is the path of the jar to run. */
  private static final String JAR_PREFIX = "jar:";

  private static final String SECURITY_REMEDY =
      ". The agent works on the application's own threads, so a grant to its jar is not enough. Run without the security manager, or add grant { permission java.security.AllPermission; }; to its policy.";

  /**
   * The agent at work in this JVM, as a taker of further options and of whether they came by an
   * attach. It sets and clears this.
   */
  private static final AtomicReference<BiConsumer<String, Boolean>> RUNNING =
      new AtomicReference<>();

  private Launcher() {}

  public static void premain(@Nullable String argument, Instrumentation instrumentation) {
    launch(argument == null ? "" : argument, instrumentation, false);
  }

  public static void agentmain(@Nullable String argument, Instrumentation instrumentation) {
    launch(argument == null ? "" : argument, instrumentation, true);
  }

  public static void main(String[] arguments) throws Exception {
    if (refusesThisJava()) {
      System.exit(1);
    }
    File jar = ownJar();
    ClassLoader loader = new PrivateLoader(jar);
    Thread.currentThread().setContextClassLoader(loader);
    Object status =
        Class.forName("dev.eventweaver.agent.control.cli.Main", true, loader)
            .getMethod("run", String[].class, File.class)
            .invoke(null, arguments, jar);
    System.exit((Integer) status);
  }

  private static synchronized void launch(
      String argument, Instrumentation instrumentation, boolean late) {
    try {
      if ((!late && isTool()) || refusesThisJava()) {
        return;
      }
      int lineEnd = argument.startsWith(JAR_PREFIX) ? argument.indexOf('\n') : -1;
      String options = argument.substring(lineEnd + 1);
      BiConsumer<String, Boolean> running = RUNNING.get();
      if (running != null) {
        running.accept(options, late);
        return;
      }
      File jar =
          lineEnd < 0 ? ownJar() : new File(argument.substring(JAR_PREFIX.length(), lineEnd));
      Class.forName("dev.eventweaver.agent.Agent", true, new PrivateLoader(jar))
          .getMethod(
              "start", String.class, Instrumentation.class, boolean.class, AtomicReference.class)
          .invoke(null, options, instrumentation, late, RUNNING);
    } catch (Throwable fault) {
      // Anything thrown from premain would abort the JVM.
      Throwable cause = fault instanceof InvocationTargetException ? fault.getCause() : fault;
      System.err.println(
          "ERROR eventweaver - Could not start; the application runs without the agent: "
              + String.valueOf(cause).replaceAll("\\p{Cc}", " ")
              + (cause instanceof SecurityException ? SECURITY_REMEDY : ""));
    }
  }

  /**
   * Whether this JVM runs one of the JDK's tools or our own command line. They get the agent from
   * {@code JAVA_TOOL_OPTIONS}, with options that are meant for the application.
   */
  private static boolean isTool() throws URISyntaxException, IOException {
    String command = System.getProperty("sun.java.command", "");
    String module = System.getProperty("jdk.module.main", "");
    if (module.startsWith("jdk.") || module.startsWith("java.")) {
      // The compiler also launches programs that are given as a source file.
      return !command.startsWith("jdk.compiler/com.sun.tools.javac.launcher.");
    }
    // With -jar, the class path is that one jar, and this class comes from it if it can.
    String jar = System.getProperty("java.class.path", "");
    return command.startsWith(jar)
        && jar.endsWith(".jar")
        && new File(jar).getCanonicalFile().equals(ownJar().getCanonicalFile());
  }

  private static boolean refusesThisJava() {
    String version = System.getProperty("java.specification.version");
    if (!version.startsWith("1.") && Integer.parseInt(version) >= 17) {
      return false;
    }
    System.err.println(
        "WARN eventweaver - Needs Java 17 or later, and does nothing on Java " + version + ".");
    return true;
  }

  private static File ownJar() throws URISyntaxException {
    return new File(Launcher.class.getProtectionDomain().getCodeSource().getLocation().toURI());
  }
}
