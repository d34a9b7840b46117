package dev.eventweaver.agent.control.reload;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Real files, with polls in place of time. */
class ConfigWatchTest {
  private static final int WITHIN_FOUR_SECONDS =
      (int) Duration.ofSeconds(4).dividedBy(ConfigWatch.INTERVAL);

  @TempDir Path folder;
  private final List<String> log = new ArrayList<>();
  private Path file;
  private Options options;
  private ConfigWatch watch;

  private void start(String content, String otherOptions) throws IOException {
    file = Files.writeString(folder.resolve("rules.conf"), content);
    options = Options.read("config=" + file + otherOptions);
    watch = new ConfigWatch(options.config());
  }

  /** What is logged in so many polls. */
  private List<String> poll(int times) {
    log.clear();
    for (int i = 0; i < times; i++) {
      Revision revision = watch.poll(log::add);
      if (revision != null) {
        options = options.plus(revision.options());
        log.add(revision.summary());
        log.addAll(revision.warnings());
      }
    }
    return log.stream().map(line -> line.replace(file.toString(), "FILE")).toList();
  }

  private void assertApplies(String changes) {
    assertThat(poll(WITHIN_FOUR_SECONDS)).containsExactly("Reloaded FILE. " + changes);
    assertThat(poll(30)).isEmpty();
  }

  private void assertRefusedOnce(String... reasons) {
    assertThat(poll(30)).singleElement().asString().startsWith("Did not reload").contains(reasons);
  }

  @Test
  void followsAFileThatIsRewrittenRenamedOrEmptied() throws IOException {
    start("async=a\n", "");
    assertThat(poll(30)).isEmpty();
    Files.writeString(file, "async=b\ndefer=c\n");
    assertApplies("Added async=b, defer=c. Removed async=a.");
    Files.move(Files.writeString(folder.resolve("new"), "defer=c\nasync=b"), file, ATOMIC_MOVE);
    assertApplies("Its rules are in a new order.");
    Files.writeString(file, "defer=c\nasync=b");
    assertThat(poll(30)).isEmpty();
    Files.writeString(file, "");
    assertApplies("Removed defer=c, async=b.");
  }

  @Test
  void aBadOrMissingFileChangesNothingAndIsNamedOnceForEachVersion() throws IOException {
    start("async=a\n", "");
    Files.writeString(file, "async=b\nsnyc=c\n");
    assertRefusedOnce("line 2", "Did you mean sync?");
    Files.writeString(file, "async=b\nsnyc=c\n");
    assertThat(poll(30)).isEmpty();
    Files.writeString(file, "async=d\nsnyc=c\n");
    assertRefusedOnce("line 2");
    Files.writeString(file, "async=d\0\0\0\n");
    assertRefusedOnce("zero bytes");
    Files.delete(file);
    assertRefusedOnce("does not exist");
    Files.createDirectory(file);
    assertRefusedOnce("regular file");
    Files.delete(file);
    Files.writeString(file, "async=a\n");
    assertApplies("Its rules and trace options are as before.");
  }

  @Test
  void aFileThatWasMissingAtTheStartAppliesWhenItComes() throws IOException {
    file = folder.resolve("late.conf");
    options = Options.read("config=" + file);
    watch = new ConfigWatch(options.config());
    assertThat(poll(30)).as("the start has said so").isEmpty();
    Files.writeString(file, "async=a\n");
    assertApplies("Added async=a.");
  }

  @Test
  void aSlowWriterIsNotOvertaken() throws IOException {
    start("async=a\n", "");
    Files.writeString(file, "");
    assertThat(poll(ConfigWatch.QUIET_POLLS)).isEmpty();
    Files.writeString(file, "async=*\n");
    assertThat(poll(ConfigWatch.QUIET_POLLS)).isEmpty();
    Files.writeString(file, "sync=shop.Ve", APPEND);
    assertRefusedOnce("middle of a line");
    Files.writeString(file, "to\n", APPEND);
    assertApplies("Added async=*, sync=shop.Veto. Removed async=a.");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aFileThatIsOpenForWritingWaitsForAsLongAsThatTakes() throws IOException {
    start("async=a\n", "");
    try (OutputStream writer = Files.newOutputStream(file)) {
      assertRefusedOnce("Process " + ProcessHandle.current().pid(), "open for writing");
      writer.write("async=*\n".getBytes(UTF_8));
      assertRefusedOnce("open for writing");
    }
    try (var reader = Files.newInputStream(file)) {
      assertApplies("Added async=*. Removed async=a.");
    }
  }

  @Test
  void aFileThatNeverRestsIsNamedOnce() throws IOException {
    start("", "");
    List<String> said = new ArrayList<>();
    for (int i = 0; i < 3 * ConfigWatch.RESTLESS_POLLS; i++) {
      Files.writeString(file, "async=a" + i + "\n");
      said.addAll(poll(2));
    }
    assertThat(said).singleElement().asString().contains("written again");
  }

  @Test
  void keysThatCannotChangeSaySoAndTheRestApplies() throws IOException {
    start("threads=2\nsample=1\nkey=id\nfilter=a\n", ",sample=0.5");
    Files.writeString(file, "threads=3\nsample=0.1\nkey=order\ndefer=a\n");

    assertThat(poll(30))
        .satisfiesExactly(
            line ->
                assertThat(line).endsWith("Added key=order, defer=a. Removed key=id, filter=a."),
            line -> assertThat(line).contains("threads=", "needs a restart"),
            line -> assertThat(line).contains("sample=", "has no effect"));
    assertThat(options.count(Key.THREADS)).isEqualTo(2);
    assertThat(options.fraction(Key.SAMPLE)).isEqualTo(0.5);
    assertThat(options.all(Key.KEY)).containsExactly("order");
    assertThat(options.all(Key.FILTER)).isEmpty();

    Files.writeString(file, "threads=2\nsample=0.1\nkey=order\n");
    assertApplies("Removed defer=a.");
  }
}
