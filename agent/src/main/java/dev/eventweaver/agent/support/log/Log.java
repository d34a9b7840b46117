package dev.eventweaver.agent.support.log;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.simple.SimpleLoggerFactory;

/** Writes to stderr through a private slf4j-simple. Every message is escaped and is one line. */
public final class Log {
  /** Bounds both the memory of what was said and the flood from a fault with endless subjects. */
  private static final int MAX_SUBJECTS = 10_000;

  private static final String DENIED =
      "A security manager denies the agent what it needs, so from here on listeners may not be registered, moved or traced. Run without it, or add grant { permission java.security.AllPermission; }; to its policy.";

  private static final Set<String> SUBJECTS = ConcurrentHashMap.newKeySet();

  /** For the threads that are in {@link #problemsDuring}, what they have logged. */
  private static final Map<Thread, List<String>> PROBLEMS = new ConcurrentHashMap<>();

  private enum Level {
    INFO,
    WARN,
    ERROR
  }

  private Log() {}

  public static void info(String message) {
    write(Level.INFO, Text.plain(message));
  }

  public static void warn(String message) {
    note(message);
    write(Level.WARN, Text.plain(message));
  }

  public static void error(String message) {
    note(message);
    write(Level.ERROR, Text.plain(message));
  }

  public static void error(String message, Throwable thrown) {
    note(message + ": " + Text.describe(thrown));
    write(
        Level.ERROR, Text.plain(message + ": " + Text.describe(thrown)) + Text.stackTrace(thrown));
  }

  private static void write(Level level, String line) {
    Logger logger = Backend.LOGGER;
    if (logger == null) {
      System.err.println(level + " eventweaver - " + line);
    } else if (level == Level.INFO) {
      logger.info(line);
    } else if (level == Level.WARN) {
      logger.warn(line);
    } else {
      logger.error(line);
    }
  }

  /** Runs an operator's request, and returns the warnings and errors that this thread logged. */
  public static List<String> problemsDuring(Runnable request) {
    List<String> problems = new ArrayList<>();
    PROBLEMS.put(Thread.currentThread(), problems);
    try {
      request.run();
    } finally {
      PROBLEMS.remove(Thread.currentThread());
    }
    return problems;
  }

  private static void note(String problem) {
    List<String> problems = PROBLEMS.isEmpty() ? null : PROBLEMS.get(Thread.currentThread());
    if (problems != null) {
      problems.add(problem);
    }
  }

  /** True the first time that a subject comes up. */
  public static boolean first(String subject) {
    return !SUBJECTS.contains(subject) && SUBJECTS.size() < MAX_SUBJECTS && SUBJECTS.add(subject);
  }

  public static void warnOnce(String message) {
    if (first(message)) {
      warn(message);
    }
  }

  /** Reports a fault of the agent's own, once for each activity. Never throws. */
  public static void fault(String activity, Throwable fault) {
    // A full stack is the application's trouble, and a class first loaded on it may stay broken.
    if (fault instanceof StackOverflowError) {
      return;
    }
    try {
      if (isDenial(fault)) {
        warnOnce(DENIED);
      } else if (first(activity)) {
        error("A fault in the agent while " + activity + "; the application goes on", fault);
      }
    } catch (Throwable unreportable) {
      // There is nowhere left to say it, and the application must not see it.
    }
  }

  @SuppressWarnings("removal")
  private static boolean isDenial(Throwable fault) {
    return System.getSecurityManager() != null
        && (fault instanceof SecurityException
            || fault instanceof LinkageError
            || fault.getCause() instanceof SecurityException);
  }

  /** Loaded at the first message. */
  private static final class Backend {
    /** Null where a security manager forbids slf4j-simple to read its settings. */
    static final @Nullable Logger LOGGER = createIfAllowed();

    private static @Nullable Logger createIfAllowed() {
      try {
        return create();
      } catch (SecurityException denied) {
        return null;
      }
    }

    private static Logger create() {
      // slf4j-simple reads its settings through the context class loader. Going to its factory
      // directly also keeps the application's slf4j.provider property out of it.
      Thread thread = Thread.currentThread();
      ClassLoader application = thread.getContextClassLoader();
      thread.setContextClassLoader(Log.class.getClassLoader());
      try {
        return new SimpleLoggerFactory().getLogger("eventweaver");
      } finally {
        thread.setContextClassLoader(application);
      }
    }
  }
}
