package dev.eventweaver.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.tools.attach.VirtualMachine;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What the tests do to a running store, and around it. */
final class Operator {
  private Operator() {}

  /** Has the store take steps, and waits until it has. */
  static void steps(Child store, String... steps) {
    for (String step : steps) {
      store.send(step);
      store.await("done " + step);
    }
  }

  /** Attaches the agent, or gives more options to the one that is there. */
  static void attach(Child store, String options) throws Exception {
    VirtualMachine machine = VirtualMachine.attach(store.pid());
    try {
      machine.loadAgent(Project.AGENT.toString(), options);
    } finally {
      machine.detach();
    }
  }

  static String jcmd(Child store, String command) {
    String jcmd = Jdk.current().tool("jcmd").toString();
    return Child.start(new ProcessBuilder(jcmd, store.pid(), command))
        .finish()
        .succeeded()
        .stdout();
  }

  static void command(String... words) throws Exception {
    assertThat(new ProcessBuilder(words).start().waitFor()).isZero();
  }

  static List<String> fileNames(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(file -> file.getFileName().toString()).sorted().toList();
    }
  }
}
