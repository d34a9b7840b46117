package dev.eventweaver.agent.support.jvm;

import java.io.File;
import java.security.CodeSource;
import java.util.List;

/** Tells the application's own code from that of libraries, proxies and reflection. */
public final class UserCode {
  private static final List<String> PLUMBING =
      List.of("dev.eventweaver.", "java.", "jdk.", "sun.", "com.sun.");

  /** Spring's samples, which many try the agent on, are applications. */
  private static final String SAMPLES = "org.springframework.samples.";

  private static final List<String> PROXIES =
      List.of("$$", "$Proxy", "$HibernateProxy", "$ByteBuddy", "$MockitoMock", "$AjcClosure");

  /** For when nothing better is known: the libraries that most stacks run through. */
  private static final List<String> LIBRARIES =
      List.of(
          "brave.",
          "ch.qos.",
          "com.alibaba.druid.",
          "com.alibaba.ttl.",
          "net.ttddyy.",
          "org.jboss.",
          "org.slf4j.",
          "tools.jackson.",
          "com.fasterxml.",
          "com.google.",
          "com.mysql.",
          "com.zaxxer.",
          "io.micrometer.",
          "io.netty.",
          "io.opentelemetry.",
          "io.reactivex.",
          "io.undertow.",
          "jakarta.",
          "javax.",
          "kotlin.",
          "kotlinx.",
          "org.apache.",
          "org.aspectj.",
          "org.eclipse.",
          "org.h2.",
          "org.hibernate.",
          "org.jooq.",
          "org.junit.",
          "org.mariadb.",
          "org.mybatis.",
          "org.postgresql.",
          "reactor.");

  private UserCode() {}

  /** Whether a class only passes calls on: the JDK's, Spring's, ours, or a generated one. */
  public static boolean isPlumbing(String type) {
    return startsWithAny(type, PLUMBING) || isSprings(type) || isGenerated(type);
  }

  public static boolean isGenerated(String type) {
    for (String marker : PROXIES) {
      if (type.contains(marker)) {
        return true;
      }
    }
    return false;
  }

  public static boolean isLibrary(String type) {
    return startsWithAny(type, LIBRARIES);
  }

  /** As far as its name tells. */
  public static boolean isApplication(String type) {
    return !isPlumbing(type) && !isLibrary(type);
  }

  public static boolean isSprings(String type) {
    return type.startsWith("org.springframework.") && !type.startsWith(SAMPLES);
  }

  private static boolean startsWithAny(String type, List<String> prefixes) {
    for (String prefix : prefixes) {
      if (type.startsWith(prefix)) {
        return true;
      }
    }
    return false;
  }

  /** Whether a class is named like the main class, or comes from where no library does. */
  public static boolean isSurely(Class<?> type) {
    try {
      String command = System.getProperty("sun.java.command", "");
      if (areKin(type.getName(), command.split(" ", 2)[0])) {
        return true;
      }
      CodeSource source = type.getProtectionDomain().getCodeSource();
      String place =
          source == null || source.getLocation() == null ? "" : source.getLocation().getPath();
      // A folder, or the classes of a Boot jar, whose nested libraries end in ".jar!/".
      if (place.endsWith("/") && !place.endsWith(".jar!/")) {
        return true;
      }
      // The jar of java -jar may have its libraries shaded in.
      String path = System.getProperty("java.class.path", "");
      return !path.isEmpty()
          && command.startsWith(path)
          && place.endsWith("/" + new File(path).getName())
          && !isLibrary(type.getName());
    } catch (SecurityException unknown) {
      return false;
    }
  }

  /** Whether two classes seem to have one maker, as those in com.acme do. */
  public static boolean areKin(String type, String other) {
    String maker = maker(type);
    return !maker.isEmpty() && maker.equals(maker(other));
  }

  private static String maker(String type) {
    String[] names = type.split("\\.", 4);
    // After a top-level domain comes the maker, unless that is a host of many.
    int length = 1;
    if (names.length > 2 && names[0].length() <= 3) {
      length = List.of("apache", "eclipse", "github", "springframework").contains(names[1]) ? 3 : 2;
    }
    return String.join(".", List.of(names).subList(0, Math.min(length, names.length - 1)));
  }

  /** As {@code shop.Checkout#place:42}. */
  public static String place(String type, String method, int line) {
    return type + "#" + method + (line > 0 ? ":" + line : "");
  }

  public static String place(StackTraceElement frame) {
    return place(frame.getClassName(), frame.getMethodName(), frame.getLineNumber());
  }
}
