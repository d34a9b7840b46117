package dev.eventweaver.tests.control;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.tools.attach.VirtualMachine;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import fixture.Numbers;
import fixture.Shop;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Steering again and again. These go round the command line, whose start would take the time. */
class EnduranceIT {
  @Test
  void aThousandSwitchesLoseRepeatAndReorderNothing() throws Exception {
    try (Child numbers = Jvm.onCurrentJdk().agent("queue=64").start(Numbers.class)) {
      numbers.await("ready");
      new Operator(numbers).run("listeners").quiet();
      List<String> modes = List.of("async", "sync", "async", "reset");
      for (int i = 0; i < 1_000; i++) {
        assertThat(
                Wire.ask(
                    numbers,
                    "{'command':'mode','mode':'" + modes.get(i % 4) + "','pattern':'*Checker*'}"))
            .contains("\"changed\":[{");
      }
      Result end = numbers.finish().quiet();
      assertThat(end.out().get(1)).isEqualTo("lost 0, out of order 0");
      assertThat(Long.parseLong(end.out().get(2)))
          .as("moves that publishers met")
          .isGreaterThan(500);
    }
  }

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void twentyAttachesLeaveNothingBehind(Jdk jdk) throws Exception {
    // Java 25 softly keeps the last record class that it met, which here is one of SpEL's.
    try (Child shop = Jvm.on(jdk).flags("-XX:SoftRefLRUPolicyMSPerMB=0").start(Shop.class)) {
      shop.await("ready");
      cycle(jdk, shop, 20, () -> new Operator(shop).tell("order"));
      Result end = shop.finish().succeeded();
      assertThat(end.out()).filteredOn(line -> line.contains("on eventweaver-worker")).hasSize(20);
      assertThat(end.errors("eventweaver - ")).isEmpty();
    }
  }

  /** Attaches and detaches, with a rule, a top and a tail, and checks what is left at the end. */
  static void cycle(Jdk jdk, Child target, int times, Runnable work) throws Exception {
    for (int i = 0; i < times; i++) {
      VirtualMachine machine = VirtualMachine.attach(target.pid());
      machine.loadAgent(Project.AGENT.toString(), "async=*Mailer*");
      machine.detach();
      try (Wire top = new Wire(target);
          Wire tail = new Wire(target)) {
        top.send("{\"command\":\"top\"}\n");
        tail.send("{\"command\":\"tail\",\"min\":0}\n");
        work.run();
        assertThat(Wire.ask(target, "{'command':'listeners'}")).contains("async=*Mailer*");
        assertThat(Wire.ask(target, "{'command':'detach'}")).contains("\"unfinished\":[]");
      }
    }
    assertThat(jcmd(jdk, target, "Thread.print"))
        .contains("\"Reference Handler\"")
        .doesNotContain("\"eventweaver-");
    // The first collection hands the jar files to their cleaner.
    jcmd(jdk, target, "GC.run");
    String heap = jcmd(jdk, target, "GC.class_histogram");
    assertThat(heap).contains("java.lang.String");
    assertThat(heap.lines().filter(line -> line.matches(".*dev.eventweaver.(agent|launcher).*")))
        .isEmpty();
  }

  private static String jcmd(Jdk jdk, Child target, String command) {
    return Child.start(new ProcessBuilder(jdk.tool("jcmd").toString(), target.pid(), command))
        .finish()
        .succeeded()
        .stdout();
  }
}
