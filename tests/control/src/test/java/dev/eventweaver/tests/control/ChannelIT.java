package dev.eventweaver.tests.control;

import static dev.eventweaver.tests.control.Operator.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jvm;
import fixture.Idle;
import fixture.Shop;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Who can reach the socket, what becomes of it, and what a bad client can do to the application.
 */
class ChannelIT {
  @TempDir Path parent;

  @Test
  void theSocketIsPrivateAndGoesWithItsProcess() throws Exception {
    try (Child killed = idle("control-dir=" + parent);
        Child living = idle("control-dir=" + parent)) {
      new Operator(killed).run("listeners").succeeded();
      new Operator(living).run("listeners").succeeded();
      assertThat(mode(Wire.directory(parent))).isEqualTo("rwx------");
      assertThat(mode(Wire.socket(parent, living))).isEqualTo("rw-------");

      killed.close();
      assertThat(Wire.socket(parent, killed)).exists();
      Jvm.onCurrentJdk().env("EVENTWEAVER_CONTROL_DIR", parent.toString()).cli("ps").succeeded();
      assertThat(Wire.socket(parent, killed)).doesNotExist();

      // As a cleaner of temp directories might.
      Files.delete(Wire.socket(parent, living));
      new Operator(living).run("attach").quiet();
      assertThat(Wire.socket(parent, living)).exists();

      Files.setPosixFilePermissions(
          Wire.directory(parent), PosixFilePermissions.fromString("rwxrwxrwx"));
      assertFails(new Operator(living).run("listeners"), 1, "open to other users", "chmod 700");
      living.terminate();
      assertThat(Wire.directory(parent)).isEmptyDirectory();
    }
  }

  @Test
  void withoutASafeDirectoryTheRestOfTheAgentWorks() throws Exception {
    Path open = Files.createDirectories(Wire.directory(parent.resolve("open")));
    Files.setPosixFilePermissions(open, PosixFilePermissions.fromString("rwxr-xr-x"));
    Files.createSymbolicLink(Wire.directory(Files.createDirectory(parent.resolve("link"))), parent);
    Files.createFile(parent.resolve("file"));
    assertWorksWithoutChannel("open", "is open to other users");
    assertWorksWithoutChannel("link", "is a link");
    assertWorksWithoutChannel("file", "cannot be made");
    assertThat(open).isEmptyDirectory();
  }

  @Test
  void controlOffOpensNothingUntilAskedTo() {
    try (Child idle = Jvm.onCurrentJdk().flags("-Deventweaver.control=off").start(Idle.class)) {
      idle.await("ready");
      Operator operator = new Operator(idle);
      assertFails(operator.run("attach"), 1, "opened no control channel", "control=on");
      assertThat(Wire.socket(Path.of("/tmp"), idle)).doesNotExist();
      operator.run("attach", "control=on").quiet();
      operator.run("attach", "control=off").quiet();
      assertThat(Wire.socket(Path.of("/tmp"), idle)).doesNotExist();
      idle.finish().succeeded();
    }
  }

  @Test
  void badAndStalledClientsCostTheApplicationNothing() throws Exception {
    try (Child shop = Jvm.onCurrentJdk().agent("").flags("-Xmx64m").start(Shop.class)) {
      Operator operator = new Operator(shop);
      operator.run("listeners").succeeded();
      for (String request :
          List.of(
              "",
              "hello",
              "[]",
              "{}",
              "{'command':7}",
              "{'command':'mode'}",
              "{'command':'format'}",
              "{'command':'mode','mode':'x','pattern':'*'}",
              "{'command':'attach','options':['x']}",
              "{'command':'tail','min':0,'patterns':[1]}",
              "{'a':" + "[".repeat(10_000))) {
        assertThat(Wire.ask(shop, request)).as(request).startsWith("{\"error\":");
      }
      try (Wire endless = new Wire(shop)) {
        assertThat(endless.send("x".repeat((2 << 20) + 1))).contains("is over 2097152 bytes");
      }

      List<Wire> stalled = new ArrayList<>(List.of(new Wire(shop)));
      assertThat(stalled.get(0).send("{\"command\":\"tail\",\"min\":0}\n")).isEqualTo("{}");
      while (stalled.get(stalled.size() - 1).greeting.contains("protocol")) {
        stalled.add(new Wire(shop));
      }
      assertThat(stalled).hasSizeBetween(16, 17);
      assertFails(operator.run("listeners"), 1, "16 clients");
      operator.tell("flood");
      shop.finish().quiet();
      for (Wire wire : stalled) {
        wire.close();
      }
    }
  }

  private void assertWorksWithoutChannel(String place, String cause) {
    try (Child shop =
        Jvm.onCurrentJdk()
            .agent("async=*,control-dir=" + parent.resolve(place))
            .start(Shop.class)) {
      assertThat(shop.awaitError("cannot reach this JVM")).contains(cause, "control-dir");
      shop.send("order");
      assertThat(shop.await("mail 1")).contains("eventweaver-worker");
      shop.finish().succeeded();
    }
  }

  private static Child idle(String options) {
    return Jvm.onCurrentJdk().agent(options).start(Idle.class);
  }

  private static String mode(Path file) throws Exception {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(file));
  }
}
