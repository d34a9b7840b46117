package dev.eventweaver.tests.control;

import static dev.eventweaver.tests.control.Operator.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import java.util.List;
import org.junit.jupiter.api.Test;

class UsageIT {
  private static final List<String> COMMANDS =
      List.of(
          "ps", "attach", "listeners", "tail", "top", "why", "mode", "load", "detach", "report");

  /** No JVM has this name, so a command that got as far as looking would exit with 1. */
  private static final String NOBODY = "no-such-jvm-for-usage";

  @Test
  void everyCommandHasHelpWithExamples() {
    assertThat(cli("--version").quiet().stdout()).matches("eventweaver \\d+\\.\\d+\\.\\d+.*");
    String help = cli("--help").quiet().stdout();
    for (String command : COMMANDS) {
      assertThat(help).contains("\n  " + command + " ");
      assertThat(cli(command, "--help").quiet().stdout()).contains("--json", "Examples:");
    }
  }

  @Test
  void wrongUsageIsRefusedBeforeAnyJvmIsSought() {
    assertFails(cli(), 2, "Usage:");
    assertFails(cli("listners"), 2, "listeners");
    assertFails(cli("why", NOBODY), 2, "EVENT");
    assertFails(cli("mode", NOBODY, "fast\033[2J", "*"), 2, "fast\\u001b", "async, sync or reset");
    assertFails(cli("tail", NOBODY, "--min", "20"), 2, "with its unit");
    assertFails(cli("top", NOBODY, "-n", "0"), 2, "at least 1");
    assertFails(cli("attach", NOBODY, "asnyc=*"), 2, "Did you mean async?", "Nothing was done");
    assertFails(cli("attach", NOBODY), 1, "None of your JVMs is called");
  }

  private static Result cli(String... arguments) {
    return Jvm.onCurrentJdk().cli(arguments);
  }
}
