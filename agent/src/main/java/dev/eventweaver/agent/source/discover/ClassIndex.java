package dev.eventweaver.agent.source.discover;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import java.io.File;
import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/** Lists the classes of a package, in directories, jars and Spring Boot's nested jars. */
final class ClassIndex {
  private static final String CLASS = ".class";

  private ClassIndex() {}

  /** The binary names in a package and its subpackages, or the one class of that name; sorted. */
  static Set<String> namesIn(String packageOrClass, ClassLoader loader) {
    String path = packageOrClass.replace('.', '/');
    if (Classes.isVisible(path, loader)) {
      return Set.of(packageOrClass);
    }
    Set<String> files = new HashSet<>();
    try {
      for (URL url : Collections.list(loader.getResources(path + "/"))) {
        list(url, path, files);
      }
      // A jar need not have entries for its directories.
      for (URL url : Collections.list(loader.getResources(JarFile.MANIFEST_NAME))) {
        listJar(url, files, path);
      }
      for (String entry : System.getProperty("java.class.path", "").split(File.pathSeparator, -1)) {
        if (new File(entry).isFile()) {
          listJar(URI.create("jar:" + new File(entry).toURI() + "!/").toURL(), files, path);
        }
      }
    } catch (IOException | URISyntaxException e) {
      Log.warn(
          "scan="
              + packageOrClass
              + " could not read all of the class path, and may miss listeners: "
              + Text.describe(e));
    }
    return classNames(files);
  }

  /** The binary names for the class files among these paths; sorted. */
  static Set<String> classNames(Set<String> paths) {
    Set<String> names = new TreeSet<>();
    for (String path : paths) {
      // No class name has a hyphen, unlike module-info and META-INF/versions.
      if (path.endsWith(CLASS) && !path.contains("-")) {
        names.add(path.substring(0, path.length() - CLASS.length()).replace('/', '.'));
      }
    }
    return names;
  }

  private static void list(URL url, String path, Set<String> files)
      throws IOException, URISyntaxException {
    if (!url.getProtocol().equals("file")) {
      listJar(url, files, path);
      return;
    }
    Path directory = Path.of(url.toURI());
    try (Stream<Path> tree = Files.walk(directory)) {
      tree.forEach(
          file ->
              files.add(
                  path
                      + "/"
                      + directory.relativize(file).toString().replace(File.separatorChar, '/')));
    }
  }

  /** The jar is shared with the class loader through the connection's cache, so it stays open. */
  private static void listJar(URL url, Set<String> files, String path) throws IOException {
    if (url.openConnection() instanceof JarURLConnection connection) {
      for (JarEntry entry : Collections.list(connection.getJarFile().entries())) {
        if (entry.getName().startsWith(path + "/")) {
          files.add(entry.getName());
        }
      }
    }
  }
}
