package bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.tools.attach.VirtualMachine;
import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jars;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Project;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Whole processes, timed from outside, with the JVM's default settings. */
enum Whole implements Measurement {
  PLAIN,
  PLAIN_WITH_AGENT,
  BOOT,
  BOOT_WITH_AGENT,
  ATTACH_EMPTY,
  ATTACH;

  private static final String SHOP =
      Project.ROOT.resolve("demo/spring/target/shop-spring.jar").toString();
  private static final String CLASS_PATH =
      Project.locationOf(Whole.class) + File.pathSeparator + Project.CORE;
  private static final String AGENT = "-javaagent:" + Project.AGENT;

  @Override
  public Sample take(boolean smoke) throws IOException {
    return switch (this) {
      case PLAIN -> time("-cp", CLASS_PATH, Small.class.getName());
      case PLAIN_WITH_AGENT -> time(AGENT, "-cp", CLASS_PATH, Small.class.getName());
      case BOOT -> boot();
      case BOOT_WITH_AGENT -> boot(AGENT);
      case ATTACH_EMPTY, ATTACH -> attach();
    };
  }

  private static Child java(String... arguments) {
    List<String> command = new ArrayList<>(List.of(Jdk.current().tool("java").toString()));
    command.addAll(List.of(arguments));
    return Child.start(new ProcessBuilder(command));
  }

  private static Sample time(String... arguments) {
    long start = System.nanoTime();
    java(arguments).finish().succeeded();
    return new Sample((double) (System.nanoTime() - start), Map.of());
  }

  private static Child shop(String... flags) {
    Child shop =
        java(
            Stream.concat(Stream.of(flags), Stream.of("-jar", SHOP, "--server.port=0"))
                .toArray(String[]::new));
    shop.await("The shop is open");
    return shop;
  }

  /** From launch until the application says that it has started. */
  private static Sample boot(String... flags) throws IOException {
    long start = System.nanoTime();
    try (Child shop = shop(flags)) {
      Sample sample =
          new Sample(
              (double) (System.nanoTime() - start),
              Map.of(Sample.RESIDENT, residentMegabytes(shop)));
      shop.terminate();
      return sample;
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
    try (Child shop = shop();
        Scratch scratch = new Scratch()) {
      String empty = Empty.class.getName();
      Map<String, byte[]> files = Jars.read(Project.locationOf(Empty.class));
      files.keySet().retainAll(Set.of(empty.replace('.', '/') + ".class"));
      files.put(
          "META-INF/MANIFEST.MF",
          ("Main-Class: " + empty + "\nAgent-Class: " + empty + "\n").getBytes(UTF_8));
      String jar = Jars.write(scratch.resolve("empty.jar"), files).toString();
      Sample sample =
          this == ATTACH
              ? time("-jar", Project.AGENT.toString(), "attach", shop.pid())
              : time("-jar", jar, shop.pid(), jar);
      shop.terminate();
      return sample;
    }
  }

  /** A small plain program: one listener, one publication. */
  public static final class Small {
    private boolean heard;

    @EventListener
    void on(String event) {
      heard = true;
    }

    public static void main(String[] arguments) {
      Small listener = new Small();
      Events.register(listener);
      Events.publishEvent("event");
      if (!listener.heard) {
        throw new IllegalStateException("not delivered");
      }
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
