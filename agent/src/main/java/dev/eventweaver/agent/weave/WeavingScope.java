package dev.eventweaver.agent.weave;

import dev.eventweaver.agent.support.jvm.Library;
import dev.eventweaver.agent.support.model.Glob;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Says by name, before any class file is parsed, which classes may be the application's listeners.
 */
final class WeavingScope {
  private static final List<String> NEVER =
      List.of("java/", "jdk/", "sun/", "org/springframework/", "dev/eventweaver/");

  /** Applications such as the pet clinic, not the framework. */
  private static final String SAMPLES = "org/springframework/samples/";

  /** Proxies and mocks stand in for an object; they are not a second listener. */
  private static final List<String> STAND_INS =
      List.of(
          "CGLIB$$",
          "$$SpringCGLIB",
          "$MockitoMock$",
          "$HibernateProxy",
          "$ByteBuddy$",
          "$Proxy",
          "$$Lambda",
          "$$EnhancerBy");

  volatile List<Glob> exclusions = List.of();

  /** Takes an internal name. */
  boolean includes(String name) {
    for (String prefix : NEVER) {
      if (name.startsWith(prefix) && !name.startsWith(SAMPLES)) {
        return false;
      }
    }
    for (int i = 0; name.indexOf('$') >= 0 && i < STAND_INS.size(); i++) {
      if (isStandIn(name, STAND_INS.get(i))) {
        return false;
      }
    }
    for (Glob exclusion : exclusions) {
      if (exclusion.matches(name.replace('/', '.'))) {
        return false;
      }
    }
    return true;
  }

  /** Neither the JDK's loaders nor the agent's own hold listeners. */
  static boolean includes(@Nullable ClassLoader loader) {
    ClassLoader agent = WeavingScope.class.getClassLoader();
    return loader != null
        && loader != agent
        && loader != ClassLoader.getPlatformClassLoader()
        && (loader.getClass().getClassLoader() != agent
            || Library.LISTENERS.equals(loader.getName()));
  }

  private static boolean isStandIn(String name, String mark) {
    int at = name.indexOf(mark);
    // The JDK's proxies are $Proxy12, while Outer$ProxyAudit is somebody's nested class.
    return at >= 0 && (!mark.equals("$Proxy") || at == 0 || name.charAt(at - 1) == '/');
  }
}
