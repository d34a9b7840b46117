package dev.eventweaver.agent.support.jvm;

import java.io.IOException;
import java.security.CodeSigner;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;

/**
 * Defines one package of the agent against an application's libraries, so that it can be written in
 * their types and still work with whichever copy it finds.
 *
 * <p>A guest keeps its host's class loader alive, so the agent must never hold one strongly.
 */
public final class GuestLoader extends ClassLoader {
  private static final ClassLoader AGENT = GuestLoader.class.getClassLoader();

  static {
    registerAsParallelCapable();
  }

  /**
   * Names no loader. Before Java 24 a thread keeps the domains of the code that was on the stack
   * when it was made, and a listener may well start one of a pool.
   */
  private static final ProtectionDomain DOMAIN =
      new ProtectionDomain(new CodeSource(null, (CodeSigner[]) null), null, null, null);

  private final String prefix;

  /** The package's subpackages are guests too. */
  public GuestLoader(String guestPackage, @Nullable ClassLoader host) {
    super("eventweaver-guest", host);
    prefix = guestPackage + ".";
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (name.startsWith(prefix)) {
      synchronized (getClassLoadingLock(name)) {
        Class<?> loaded = findLoadedClass(name);
        return loaded != null ? loaded : define(name);
      }
    }
    return name.startsWith("dev.eventweaver.agent.")
        ? AGENT.loadClass(name)
        : super.loadClass(name, resolve);
  }

  private Class<?> define(String name) throws ClassNotFoundException {
    try {
      byte[] bytes = Classes.bytes(name, AGENT);
      if (bytes == null) {
        throw new ClassNotFoundException(name);
      }
      return defineClass(name, bytes, 0, bytes.length, DOMAIN);
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }
}
