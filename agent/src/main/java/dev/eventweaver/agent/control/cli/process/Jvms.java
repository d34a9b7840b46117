package dev.eventweaver.agent.control.cli.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Proc;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Finds this user's JVMs by what the operating system tells, and signals nothing. The JDK's own
 * list would miss those with {@code -XX:-UsePerfData}, and can name a process that is no JVM any
 * more.
 */
public final class Jvms {
  private static final long SIGQUIT_BIT = 1L << 2;
  private static final int MAX_FILE_BYTES = 4 << 20;

  private Jvms() {}

  /** All but the one that asks. */
  public static List<Jvm> all() {
    List<Jvm> all = new ArrayList<>();
    for (ProcessHandle process : ProcessHandle.allProcesses().toList()) {
      try {
        if (!process.equals(ProcessHandle.current())) {
          all.add(inspect(process));
        }
      } catch (CommandFailure notOneOfOurs) {
        // Most processes are not.
      }
    }
    all.sort(Comparator.comparingLong(Jvm::pid));
    return all;
  }

  /** The one with this process id or unique name. */
  public static Jvm find(String target) {
    if (target.matches("\\d{1,9}")) {
      long pid = Long.parseLong(target);
      return inspect(
          ProcessHandle.of(pid).filter(unused -> pid > 0).orElseThrow(() -> noProcess(pid)));
    }
    List<Jvm> all = all();
    List<Jvm> named = all.stream().filter(jvm -> jvm.command().isCalled(target)).toList();
    if (named.size() == 1) {
      return named.get(0);
    }
    if (named.size() > 1) {
      throw new CommandFailure(
          "Several JVMs are called " + target + ": " + names(named) + ". Give the process id.");
    }
    String part = target.toLowerCase(Locale.ROOT);
    List<Jvm> similar =
        all.stream()
            .filter(jvm -> jvm.command().name().toLowerCase(Locale.ROOT).contains(part))
            .toList();
    throw new CommandFailure(
        "None of your JVMs is called "
            + target
            + ". "
            + (similar.isEmpty()
                ? "The ps command lists them."
                : "Did you mean " + names(similar) + "?"));
  }

  private static Jvm inspect(ProcessHandle process) {
    try {
      return Proc.EXISTS ? inspect(process, new Proc(process.pid())) : inspectPortably(process);
    } catch (AccessDeniedException e) {
      throw new CommandFailure(
          "Process "
              + process.pid()
              + " may not be inspected, so it is not known to be a JVM. Run this with the same group and capabilities as that process.",
          e);
    } catch (IOException ended) {
      throw noProcess(process.pid());
    }
  }

  private static Jvm inspect(ProcessHandle process, Proc proc) throws IOException {
    if (!proc.status("Tgid").contains(Long.toString(process.pid()))) {
      throw new CommandFailure(
          process.pid()
              + " is a thread of process "
              + proc.status("Tgid").get(0)
              + ". Give the process id.");
    }
    if (!proc.uid().equals(new Proc(ProcessHandle.current().pid()).uid())) {
      throw anotherUsers(process, process.info().user().orElse("#" + proc.uid()));
    }
    String library = jvmLibrary(proc);
    if (library == null) {
      throw noJvm(process, String.join(" ", proc.status("Name")));
    }
    List<String> ids = proc.status("NSpid");
    long innerPid = ids.isEmpty() ? process.pid() : Long.parseLong(ids.get(ids.size() - 1));
    List<String> arguments = List.of(read(proc.file("cmdline")).split("\0"));
    Map<String, String> environment = new HashMap<>();
    for (String variable : read(proc.file("environ")).split("\0", -1)) {
      String[] pair = variable.split("=", 2);
      environment.put(pair[0], pair[pair.length - 1]);
    }
    JavaCommand command =
        JavaCommand.parse(
            arguments.subList(Math.min(1, arguments.size()), arguments.size()),
            environment,
            name -> read(proc, name));
    return new Jvm(
        process,
        innerPid,
        // A container, or a service with a private /tmp, has other files under the same names.
        proc.file("root"),
        command,
        release(proc, library),
        proc.status("State").get(0).equalsIgnoreCase("T"),
        (catchesQuit(proc) && !command.reducesSignals())
            || Files.exists(proc.file("root/tmp/.java_pid" + innerPid)));
  }

  /** Its threads' names are no evidence: each version of Java shortens them in its own way. */
  private static boolean catchesQuit(Proc proc) {
    String mask = proc.status("SigCgt").get(0);
    return (Long.parseLong(mask.substring(mask.length() - 1), 16) & SIGQUIT_BIT) != 0;
  }

  /** Without {@code /proc}, a JVM is known by its executable. */
  static Jvm inspectPortably(ProcessHandle process) {
    ProcessHandle.Info info = process.info();
    if (!info.user().equals(ProcessHandle.current().info().user())) {
      throw anotherUsers(process, info.user().orElse("USER"));
    }
    Path executable = Path.of(info.command().orElse(""));
    if (!String.valueOf(executable.getFileName()).matches("javaw?(\\.exe)?")) {
      throw noJvm(process, executable.toString());
    }
    JavaCommand command =
        JavaCommand.parse(info.arguments().map(List::of).orElse(List.of()), Map.of(), name -> "");
    boolean wakeable = !command.reducesSignals() || !executable.startsWith("/");
    return new Jvm(
        process,
        process.pid(),
        executable.getRoot(),
        command,
        Jvm.releaseAbove(executable),
        false,
        wakeable);
  }

  /** The path of the JVM's library, if the process has that loaded. */
  private static @Nullable String jvmLibrary(Proc proc) throws IOException {
    try (BufferedReader maps =
        new BufferedReader(new InputStreamReader(Files.newInputStream(proc.file("maps")), UTF_8))) {
      for (String line = maps.readLine(); line != null; line = maps.readLine()) {
        // An upgrade of the JDK deletes the file under a running JVM.
        if (line.endsWith("/libjvm.so") || line.endsWith("/libjvm.so (deleted)")) {
          return line.substring(line.indexOf('/'));
        }
      }
      return null;
    }
  }

  private static Properties release(Proc proc, String library) {
    try {
      return Jvm.releaseAbove(proc.file("root" + library));
    } catch (InvalidPathException notInThisLocale) {
      return new Properties();
    }
  }

  /** A file that the process names, or an empty text. */
  private static String read(Proc proc, String name) {
    try {
      return readIfFile(proc.file((name.startsWith("/") ? "root" : "cwd/") + name));
    } catch (InvalidPathException notInThisLocale) {
      return "";
    }
  }

  /** A pipe could block, and is not opened. */
  private static String readIfFile(Path file) {
    try {
      return Files.isRegularFile(file) ? read(file) : "";
    } catch (IOException e) {
      return "";
    }
  }

  private static String read(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(MAX_FILE_BYTES), UTF_8);
    }
  }

  private static String names(List<Jvm> jvms) {
    return jvms.stream().map(Jvm::toString).collect(Collectors.joining(", "));
  }

  private static CommandFailure noProcess(long pid) {
    return new CommandFailure("There is no process " + pid + ". The ps command lists your JVMs.");
  }

  private static CommandFailure noJvm(ProcessHandle process, String name) {
    return new CommandFailure(
        "Process "
            + process.pid()
            + " ("
            + name
            + ") is not a JVM, and was left alone. The ps command lists your JVMs.");
  }

  private static CommandFailure anotherUsers(ProcessHandle process, String user) {
    return new CommandFailure(
        "Process "
            + process.pid()
            + " belongs to another user, and was left alone. Run this as that user: sudo -u '"
            + user
            + "' java -jar ...");
  }
}
