package dev.eventweaver.tests.spring;

import static dev.eventweaver.tests.spring.Output.step;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jvm;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What {@code why} says, where the short answer would be wrong. */
class AskingIT {
  @Test
  void whyTellsWhatIsKnown() {
    try (Child application =
        Boot.V4_2.jvm().agent("defer=*Ledger#on,async=*#book").start("corners.Asked")) {
      application.await("ready");
      assertThat(step(application, "before")).containsExactly("main library");
      assertThat(why(application, "Asked.Placed"))
          .satisfiesExactlyInAnyOrder(
              row -> assertThat(row).contains("Library#on yes sync"),
              row ->
                  assertThat(row)
                      .contains(
                          "Ledger#on(corners.Asked$Placed) sometimes defer", "wait for the commit"),
              row -> assertThat(row).contains("Ledger#on(corners.Asked$Event) sometimes defer"),
              row ->
                  assertThat(row)
                      .contains(
                          "Ledger#book sometimes sync",
                          "it runs at once",
                          "async=*#book is not applied"),
              row ->
                  assertThat(row)
                      .contains(
                          "Smtp#on no - it is the bean mailer",
                          "declared type corners.Asked$Mailer"),
              row ->
                  assertThat(row)
                      .contains("Laser#on no", "if printer is one", "corners.Asked$Printer"),
              row ->
                  assertThat(row)
                      .contains("Latecomer#on no - it is the bean late", "after the refresh"));
      assertThat(why(application, "org.springframework.context.event.ContextRefreshedEvent"))
          .singleElement()
          .asString()
          .contains("Ledger#started yes", "twice", "child context (management)");

      Jvm.onCurrentJdk()
          .cli("attach", application.pid(), "hide=*$Library,async=*$Library")
          .succeeded();
      assertThat(step(application, "hidden")).containsExactly("main library");
      assertThat(why(application, "Asked.Placed"))
          .hasSize(6)
          .noneMatch(row -> row.contains("Library"));
      application.finish().succeeded();
    }
  }

  @Test
  void eachCommandSaysWhatTheAgentCannotSee() {
    try (Child application =
        Boot.V2_7.jvm().agent("defer=*Library").start("corners.Asked$Unseen")) {
      application.await("ready");
      assertThat(step(application, "unseen")).containsExactly("main library");
      String pid = application.pid();
      for (String command :
          List.of("listeners", "top --interval 10ms", "why Asked.Placed", "mode async *Library")) {
        String[] words = command.replaceFirst(" |$", " " + pid + " ").split(" ");
        assertThat(
                Jvm.onCurrentJdk()
                    .cli(words)
                    .errors("sample.OwnWay calls listeners in its own way"))
            .as(command)
            .hasSize(1);
      }
      assertThat(Jvm.onCurrentJdk().cli("listeners", pid, "--json").stdout())
          .contains("\"unseen\":[\"The multicaster sample.OwnWay");
      application.finish().succeeded();
    }
  }

  private static List<String> why(Child application, String event) {
    return Jvm.onCurrentJdk().cli("why", application.pid(), event).succeeded().out().stream()
        .filter(line -> line.contains("#"))
        .map(line -> line.replaceAll(" +", " "))
        .toList();
  }
}
