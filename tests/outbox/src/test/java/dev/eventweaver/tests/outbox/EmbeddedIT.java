package dev.eventweaver.tests.outbox;

import static dev.eventweaver.tests.outbox.Db.tell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import plain.Post;

class EmbeddedIT {
  private static final String FILE = "eventweaver-outbox.mv.db";

  /** It names a subtype of what the listener declares, which a restart has to see through. */
  private static final String RULE = "outbox=plain.Post$Mail";

  @TempDir Path directory;

  @Test
  void aProgramOnCoreGetsItsMailAfterAKill() throws IOException {
    List<Jdk> jdks = Jdk.all();
    try (Child first = jvm().start(Post.class)) {
      tell(first, "mail", "rollback", "commit");
      first.send("interrupted");
      first.await("still interrupted true");
    }
    byte[] stored = Files.readAllBytes(directory.resolve(FILE));

    assertThat(jvm().run(Post.Health.class).stdout()).isEqualTo("healthy");
    Jvm.onCurrentJdk()
        .in(directory)
        .env("JAVA_TOOL_OPTIONS", "-javaagent:" + Project.AGENT + "=" + RULE)
        .cli("ps")
        .succeeded();
    assertThat(directory.resolve(FILE)).hasBinaryContent(stored);

    Jvm newest = Jvm.on(jdks.get(jdks.size() - 1)).in(directory).agent(RULE);
    try (Child second = newest.start(Post.class, "free")) {
      second.await("sent 4");
      assertThat(second.finish().quiet().out())
          .containsExactlyInAnyOrder("open", "sent 1", "sent 3", "sent 4")
          .containsSubsequence("sent 1", "sent 3", "sent 4");
    }
    assertThat(jvm().run(Post.class, "free").succeeded().out()).containsExactly("open");
  }

  /** Release 0.2.0 wrote it, and was killed in the transaction of the first mail. */
  @Test
  void theFileOfVersion1OpensWhole() throws IOException {
    Files.copy(Path.of("src/test/resources/version-1", FILE), directory.resolve(FILE));

    try (Child post = jvm().start(Post.class, "free")) {
      post.await("sent 4");
      assertThat(post.finish().quiet().out())
          .filteredOn(line -> line.startsWith("sent"))
          .containsExactly("sent 1", "sent 3", "sent 4");
    }
  }

  @Test
  void aProgramThatEndsAtOnceStillGetsItsMail() {
    try (Child first = jvm().start(Post.class)) {
      tell(first, "mail");
    }

    assertThat(jvm().run(Post.class, "free").succeeded().out()).contains("sent 1");
  }

  @Test
  void theFileIsOneProcessesAndTheListenerOneObjects() {
    try (Child first = jvm().start(Post.class, "free");
        Child second = jvm().start(Post.class, "free")) {
      second.await("open");
      assertThat(directory).isEmptyDirectory();
      first.send("mail");
      first.await("sent 1");

      tell(second, "mail");
      assertThat(second.awaitError("is not applied")).contains("Another process has it open");

      first.send("new");
      first.await("did new");
      first.send("mail");
      first.awaitError("several listening objects");
      assertThat(first.finish().succeeded().out()).filteredOn("sent 2"::equals).hasSize(2);
    }
  }

  @Test
  void aListenerGetsItsRowsBeforeItCloses() {
    try (Child post = jvm().start(Post.class, "free")) {
      tell(post, "mail", "mail", "close");

      assertThat(post.finish().quiet().out()).containsSubsequence("sent 1", "sent 2", "did close");
    }
  }

  @Test
  void aClosedListenersRowsWaitForItsSuccessor() {
    try (Child post = Jvm.onCurrentJdk().in(directory).agent(RULE + ",drain=0").start(Post.class)) {
      tell(post, "mail", "mail", "mail", "close", "free");
      post.awaitError("plain.Post$Mailer#send");
      post.send("new");
      post.await("sent 3");

      assertThat(post.finish().succeeded().out())
          .filteredOn(line -> line.startsWith("sent"))
          .containsExactly("sent 1", "sent 2", "sent 3");
    }
  }

  @Test
  void springUsesItOnlyWhereThereIsNoDataSource() {
    Result refused = sources("", "routing", "jta", "two", "foreign", "primary");

    assertThat(heard(refused))
        .containsExactly(
            "heard routing as written",
            "heard jta as written",
            "heard two as written",
            "heard foreign as written",
            "heard primary");
    assertThat(refused.stderr())
        .contains(
            "routes to several", "uses JTA", "[first, second]", "not on the data source first")
        .contains("in memory");
    assertThat(heard(sources(",outbox-source=second", "two"))).containsExactly("heard two");
    assertThat(directory).isEmptyDirectory();

    assertThat(heard(sources("", "none-rolled-back", "none"))).containsExactly("heard none");
    assertThat(directory.resolve(FILE)).exists();
  }

  private Jvm jvm() {
    return Jvm.onCurrentJdk().in(directory).agent(RULE);
  }

  private Result sources(String options, String... arrangements) {
    String[] arguments = ("shop.Sources " + String.join(" ", arrangements)).split(" ", 0);
    return Boot.V2_7
        .jvmWithJpa()
        .in(directory)
        .agent("durable=shop.Sources$Witness" + options)
        .start(arguments)
        .finish()
        .succeeded();
  }

  private static List<String> heard(Result result) {
    return result.out().stream().filter(line -> line.startsWith("heard ")).toList();
  }
}
