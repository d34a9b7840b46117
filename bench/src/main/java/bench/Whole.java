package bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.tools.attach.VirtualMachine;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jars;
import dev.eventweaver.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Whole processes, timed from outside, with the JVM's default settings. */
enum Whole implements Measurement {
  BOOT,
  BOOT_WITH_AGENT,
  ATTACH_EMPTY,
  ATTACH;

  private static final String AGENT = Processes.agent("");

  @Override
  public Series series() {
    return Series.STARTS;
  }

  @Override
  public Contestant enter(Effort effort, Shops shops) {
    return new SingleRun(this::take);
  }

  private Sample take() throws IOException {
    return switch (this) {
      case BOOT -> boot();
      case BOOT_WITH_AGENT -> boot(AGENT);
      case ATTACH_EMPTY, ATTACH -> attach();
    };
  }

  private static Sample time(String... arguments) {
    long start = System.nanoTime();
    Processes.java(arguments).finish().succeeded();
    return new Sample((double) (System.nanoTime() - start), Map.of());
  }

  /** From launch until the application says that it has started. */
  private static Sample boot(String... flags) throws IOException {
    long start = System.nanoTime();
    try (RunningShop shop = new RunningShop(List.of(flags), 0)) {
      return new Sample(
          (double) (System.nanoTime() - start),
          Map.of(Sample.MEGABYTES, residentMegabytes(shop.process)));
    }
  }

  /** Known on Linux only. */
  private static double residentMegabytes(Child process) throws IOException {
    Path status = Path.of("/proc", process.pid(), "status");
    Matcher kilobytes =
        Pattern.compile("VmRSS:\\s*(\\d+)")
            .matcher(Files.exists(status) ? Files.readString(status) : "");
    return kilobytes.find() ? Double.parseDouble(kilobytes.group(1)) / 1024 : Double.NaN;
  }

  private Sample attach() throws IOException {
    try (RunningShop shop = new RunningShop(List.of(), 0);
        Scratch scratch = new Scratch()) {
      String empty = Empty.class.getName();
      Map<String, byte[]> files = Jars.read(Project.locationOf(Empty.class));
      files.keySet().retainAll(Set.of(empty.replace('.', '/') + ".class"));
      files.put(
          "META-INF/MANIFEST.MF",
          ("Main-Class: " + empty + "\nAgent-Class: " + empty + "\n").getBytes(UTF_8));
      String jar = Jars.write(scratch.resolve("empty.jar"), files).toString();
      return this == ATTACH
          ? time("-jar", Project.AGENT.toString(), "attach", shop.process.pid())
          : time("-jar", jar, shop.process.pid(), jar);
    }
  }

  /** An agent that does nothing, and the command that attaches it. */
  public static final class Empty {
    private Empty() {}

    public static void agentmain(String argument) {}

    public static void main(String[] pidAndJar) throws Exception {
      VirtualMachine target = VirtualMachine.attach(pidAndJar[0]);
      target.loadAgent(pidAndJar[1]);
      target.detach();
    }
  }
}
