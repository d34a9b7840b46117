package dev.eventweaver.agent.support.jvm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A set of jars that the agent carries unopened under {@code lib/NAME/}, for features that most
 * runs do not use. It is read into memory, because the temporary directory may be read-only.
 */
public class Library extends ClassLoader {
  static {
    registerAsParallelCapable();
  }

  /** The name of a loader that holds a user's jar, and not the agent's own code. */
  public static final String LISTENERS = "listeners";

  private final Map<String, List<byte[]>> files = new HashMap<>();

  /** Reads the jars listed in each {@code lib/NAME/index}. It sees the JDK and nothing else. */
  public Library(String... names) {
    super("eventweaver-" + names[0], getPlatformClassLoader());
    for (String name : names) {
      readAll(name);
    }
  }

  private void readAll(String name) {
    try (InputStream index = open(name, "index")) {
      for (String jar : new String(index.readAllBytes(), UTF_8).strip().split(",", -1)) {
        read(open(name, jar));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads a user's jar of listeners. The file may be replaced afterwards. */
  public Library(byte[] jar, ClassLoader application) throws IOException {
    super(LISTENERS, application);
    read(new ByteArrayInputStream(jar));
  }

  /** The paths of the files that it holds. */
  public Set<String> paths() {
    return Collections.unmodifiableSet(files.keySet());
  }

  private static InputStream open(String library, String file) {
    String path = "lib/" + library + "/" + file;
    return requireNonNull(Library.class.getClassLoader().getResourceAsStream(path), path);
  }

  private void read(InputStream jar) throws IOException {
    try (ZipInputStream zip = new ZipInputStream(new BufferedInputStream(jar))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        if (!entry.isDirectory()) {
          files
              .computeIfAbsent(entry.getName(), unused -> new ArrayList<>(1))
              .add(zip.readAllBytes());
        }
      }
    }
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    List<byte[]> versions = files.get(name.replace('.', '/') + ".class");
    if (versions == null) {
      throw new ClassNotFoundException(name);
    }
    byte[] classFile = adapt(versions.get(0));
    return defineClass(name, classFile, 0, classFile.length);
  }

  /** Lets a subclass change a class before it is defined. */
  protected byte[] adapt(byte[] classFile) {
    return classFile;
  }

  @Override
  protected @Nullable URL findResource(String name) {
    Enumeration<URL> all = findResources(name);
    return all.hasMoreElements() ? all.nextElement() : null;
  }

  @Override
  protected Enumeration<URL> findResources(String name) {
    return Collections.enumeration(
        files.getOrDefault(name, List.of()).stream().map(bytes -> url(name, bytes)).toList());
  }

  private static URL url(String name, byte[] bytes) {
    URLStreamHandler handler =
        new URLStreamHandler() {
          @Override
          protected URLConnection openConnection(URL url) {
            return new URLConnection(url) {
              @Override
              public void connect() {}

              @Override
              public InputStream getInputStream() {
                return new ByteArrayInputStream(bytes);
              }
            };
          }
        };
    try {
      return new URL("eventweaver", null, -1, name, handler);
    } catch (MalformedURLException e) {
      throw new UncheckedIOException(e);
    }
  }
}
