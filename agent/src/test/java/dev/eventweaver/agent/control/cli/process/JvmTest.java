package dev.eventweaver.agent.control.cli.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Reading how a JVM was started, for the kinds that a build has no JDK to start. */
class JvmTest {
  @TempDir Path home;

  @Test
  void theMainClassJarOrModuleNamesIt() {
    assertThat(command("-cp a.jar --add-opens x/y=z -Dx=1 shop.Main run").main())
        .isEqualTo("shop.Main");
    assertThat(command("-p lib -m shop/shop.Main").name()).isEqualTo("shop.Main");
    assertThat(command("--module=shop/shop.Main x").isCalled("main")).isTrue();
    assertThat(List.of("/srv/shop-1.2.jar", "shop-1.2.jar", "Shop-1.2", "shop", "jar", ""))
        .filteredOn(command("-jar /srv/shop-1.2.jar")::isCalled)
        .containsExactly("/srv/shop-1.2.jar", "shop-1.2.jar", "Shop-1.2");
  }

  @Test
  void theLastFlagBeforeTheMainClassWins() {
    assertThat(command("-XX:-A -XX:+A Main").sets("+A")).isTrue();
    assertThat(command("-XX:+A -XX:-A Main").sets("+A")).isFalse();
    assertThat(command("Main -XX:+A").sets("+A")).isFalse();
    JavaCommand fromFile =
        JavaCommand.parse(
            List.of("@file"),
            Map.of("_JAVA_OPTIONS", "-XX:-B"),
            name -> "# -XX:+C\n-cp \"a b\" '-XX:+A' -XX:+B\r\nMain");
    assertThat(fromFile.main()).isEqualTo("Main");
    assertThat(List.of("+A", "+B", "+C")).filteredOn(fromFile::sets).containsExactly("+A");
  }

  @Test
  void anOldOrStrippedJavaIsRefused() throws Exception {
    assertThat(obstacle("JAVA_VERSION=\"1.8.0_402\"")).contains("Java 1.8.0_402", "17 or later");
    assertThat(obstacle("JAVA_VERSION=\"11.0.22\"")).contains("Java 11.0.22");
    assertThat(obstacle("JAVA_VERSION=\"21\"\nMODULES=\"java.base\"")).contains("java.instrument");
    assertThat(obstacle("JAVA_VERSION=\"17.0.1\"")).isNull();
  }

  @Test
  void withoutProcAJvmIsKnownByItsExecutable() throws Exception {
    Jvm self = Jvms.inspectPortably(ProcessHandle.current());
    assertThat(self.version()).startsWith(Integer.toString(Runtime.version().feature()));
    assertThat(self.obstacle()).isNull();

    Process other = new ProcessBuilder("sort").start();
    try {
      assertThatThrownBy(() -> Jvms.inspectPortably(other.toHandle()))
          .hasMessageContaining("is not a JVM");
    } finally {
      other.destroy();
    }
  }

  private String obstacle(String release) throws Exception {
    Files.writeString(home.resolve("release"), release);
    Path library = home.resolve("jre/lib/amd64/server/libjvm.so");
    return new Jvm(
            ProcessHandle.current(),
            1,
            home,
            command("Main"),
            Jvm.releaseAbove(library),
            false,
            true)
        .obstacle();
  }

  private static JavaCommand command(String arguments) {
    return JavaCommand.parse(List.of(arguments.split(" ")), Map.of(), name -> "");
  }
}
