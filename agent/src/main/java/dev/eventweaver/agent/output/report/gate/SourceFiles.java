package dev.eventweaver.agent.output.report.gate;

import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.support.log.Text;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the files of the application's classes in a project, of one module or of many. */
public final class SourceFiles {
  private static final Pattern PLACE = Pattern.compile("([^#]+)#(.+?)(?::([1-9]\\d{0,8}))?");
  private static final Pattern SOURCE = Pattern.compile(".+\\.(java|kt|groovy|scala)");
  private static final List<String> BUILD_FILES =
      List.of("pom.xml", "build.gradle", "build.gradle.kts");

  /**
   * A place in the project.
   *
   * @param path from the project's root, with forward slashes
   * @param line 0 if it is not known
   */
  public record Location(String path, int line) {}

  private final Path root;
  private final Consumer<String> warnings;
  private final Set<String> warned = new HashSet<>();
  private @Nullable Map<String, List<Path>> byName;

  public SourceFiles(Path root, Consumer<String> warnings) {
    this.root = root.toAbsolutePath().normalize();
    this.warnings = warnings;
  }

  /**
   * Null if the trace names no class. A file that is not in the project goes by its package.
   *
   * @param trace tells modules apart that have a class of the same name
   */
  public @Nullable Location locate(Entry.Line line, Path trace) throws IOException {
    Matcher place = PLACE.matcher(line.name());
    boolean parsed = place.matches();
    String source = line.source();
    if (source == null && !parsed) {
      return null;
    }
    List<String> names = source != null ? List.of(source) : usualFiles(place.group(1));
    int number = parsed && place.group(3) != null ? Integer.parseInt(place.group(3)) : 0;
    for (String name : names) {
      Path file = find(name, trace);
      if (file != null) {
        return new Location(
            relative(file), number == 0 && parsed ? declaration(file, place.group(2)) : number);
      }
    }
    warn(
        names.get(0)
            + " is not under "
            + root
            + ", so its path lacks the source folder. Run report from the project's root.");
    return new Location(names.get(0), number);
  }

  private static List<String> usualFiles(String className) {
    String stem = className.replaceFirst("(?s)\\$.*", "").replace('.', '/');
    return List.of(stem + ".java", stem + ".kt");
  }

  private @Nullable Path find(String source, Path trace) throws IOException {
    int slash = source.lastIndexOf('/');
    List<Path> found = new ArrayList<>();
    for (Path file : index().getOrDefault(source.substring(slash + 1), List.of())) {
      // Kotlin's folders need not follow its packages, and a.b.C ends in b/C too.
      if (packageOf(file).equals(source.substring(0, Math.max(0, slash)).replace('/', '.'))) {
        found.add(file);
      }
    }
    Path from = trace.toAbsolutePath().normalize();
    Comparator<Path> likeliest =
        Comparator.<Path>comparingInt(file -> -sharedFolders(file, from))
            .thenComparing(file -> !("/" + relative(file)).contains("/src/main/"));
    found.sort(likeliest.thenComparing(Comparator.naturalOrder()));
    if (found.size() > 1 && likeliest.compare(found.get(0), found.get(1)) == 0) {
      warn(
          source
              + " may be "
              + relative(found.get(1))
              + " as well as "
              + relative(found.get(0))
              + ", which is taken. Write each module's traces into that module.");
    }
    return found.isEmpty() ? null : found.get(0);
  }

  private static int sharedFolders(Path one, Path other) {
    int shared = 0;
    while (shared < Math.min(one.getNameCount(), other.getNameCount())
        && one.getName(shared).equals(other.getName(shared))) {
      shared++;
    }
    return shared;
  }

  private static String packageOf(Path file) throws IOException {
    Matcher declared =
        Pattern.compile("(?m)^[\\h\ufeff]*package\\s+([^;\\s]+)").matcher(text(file));
    return declared.find() ? declared.group(1).replace("`", "") : "";
  }

  /** A listener that never ran has no line in the trace. 0 unless just one line declares it. */
  private static int declaration(Path file, String method) throws IOException {
    Pattern declares =
        Pattern.compile(
            "^[^/*=]*[\\w>\\]](?<!return|new|else)\\s+" + Pattern.quote(method) + "\\s*\\(");
    List<String> lines = text(file).lines().toList();
    int[] found =
        IntStream.range(0, lines.size())
            .filter(i -> declares.matcher(lines.get(i)).find())
            .toArray();
    return found.length == 1 ? found[0] + 1 : 0;
  }

  private static String text(Path file) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    return new String(bytes, Text.charsetOf(bytes));
  }

  private Map<String, List<Path>> index() throws IOException {
    if (byName == null) {
      Map<String, List<Path>> files = new HashMap<>();
      Files.walkFileTree(
          root,
          new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
              return folder.equals(root) || mayHoldSources(folder)
                  ? FileVisitResult.CONTINUE
                  : FileVisitResult.SKIP_SUBTREE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
              String name = String.valueOf(file.getFileName());
              if (SOURCE.matcher(name).matches()
                  && Files.isRegularFile(file)
                  && Files.isReadable(file)) {
                files.computeIfAbsent(name, unused -> new ArrayList<>()).add(file);
              }
              return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException unreadable) {
              return FileVisitResult.CONTINUE;
            }
          });
      byName = files;
    }
    return byName;
  }

  /** A build's output has copies. A package or a module may have such a name too. */
  private static boolean mayHoldSources(Path folder) {
    String name = String.valueOf(folder.getFileName());
    boolean output =
        (name.equals("target") || name.equals("build"))
            && BUILD_FILES.stream().anyMatch(build -> Files.exists(folder.resolveSibling(build)))
            && BUILD_FILES.stream().noneMatch(build -> Files.exists(folder.resolve(build)));
    return !output && !name.startsWith(".") && !name.equals("node_modules");
  }

  private String relative(Path file) {
    return root.relativize(file).toString().replace(File.separatorChar, '/');
  }

  private void warn(String warning) {
    if (warned.add(warning)) {
      warnings.accept(warning);
    }
  }
}
