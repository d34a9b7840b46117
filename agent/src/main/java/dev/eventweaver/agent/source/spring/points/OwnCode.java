package dev.eventweaver.agent.source.spring.points;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.net.URL;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;

/** Tells the application's own classes from its libraries', by where they were loaded from. */
final class OwnCode {
  private static final String LISTENER = "org/springframework/context/ApplicationListener";

  /** The main class or jar, and then its arguments. */
  private final String command = System.getProperty("sun.java.command", "") + " ";

  private final WeakIdentityMap<ClassLoader, Boolean> seesSpring = new WeakIdentityMap<>();
  private final WeakIdentityMap<ProtectionDomain, Boolean> own = new WeakIdentityMap<>();

  /** Whether the class is the application's own, and could be one of Spring's listeners. */
  boolean mayListen(String className, @Nullable ProtectionDomain domain) {
    if (domain == null || domain.getClassLoader() == null) {
      return false;
    }
    Boolean isOwn = own.get(domain);
    if (isOwn == null) {
      isOwn = own.putIfAbsent(domain, isOwn(className, domain.getCodeSource()));
    }
    if (!isOwn) {
      return false;
    }
    ClassLoader loader = domain.getClassLoader();
    Boolean sees = seesSpring.get(loader);
    return sees != null
        ? sees
        : seesSpring.putIfAbsent(loader, Classes.isVisible(LISTENER, loader));
  }

  /** A directory, the classes of a fat jar or WAR, or the jar of the main class. */
  private boolean isOwn(String className, @Nullable CodeSource source) {
    URL location = source == null ? null : source.getLocation();
    if (location == null) {
      return false;
    }
    String path = location.getPath();
    if (path.endsWith("/")) {
      return path.contains("-INF/classes") || location.getProtocol().equals("file");
    }
    return command.startsWith(className + " ")
        || (command.contains(path.substring(path.lastIndexOf('/') + 1) + " ")
            && !path.contains("-INF/lib/"));
  }
}
