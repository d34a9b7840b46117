package dev.eventweaver.manual;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SnippetsIT {
  private static final Pattern SNIPPET =
      Pattern.compile("```java\n(.*?)```(?:\\s*It prints:\\s*```text\n(.*?)```)?", Pattern.DOTALL);
  private static final Pattern TYPE =
      Pattern.compile(
          "(?m)^(?:public )?(?:final )?(?:class|record|interface|enum|@interface) (\\w+)");
  private static final Pattern PUBLIC_TYPE = Pattern.compile("(?m)^public (?:final )?\\S+ (\\w+)");
  private static final Pattern LINK = Pattern.compile("]\\(([^):#]+)[)#]");

  @TempDir Path directory;

  record Snippet(String type, String source, String output) {}

  static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Project.ROOT.resolve("docs"))) {
      return Stream.concat(
              Stream.of(Project.ROOT.resolve("README.md")),
              docs.filter(file -> file.toString().endsWith(".md")).sorted())
          .toList();
    }
  }

  static List<Named<Snippet>> snippets() throws IOException {
    List<Named<Snippet>> all = new ArrayList<>();
    for (Path page : pages()) {
      // Its examples need Spring, and are built by the test of the gate.
      if (page.endsWith("faults.md")) {
        continue;
      }
      for (Matcher block = SNIPPET.matcher(Files.readString(page)); block.find(); ) {
        String source = block.group(1);
        String type =
            Stream.of(PUBLIC_TYPE, TYPE)
                .flatMap(each -> each.matcher(source).results())
                .findFirst()
                .orElseThrow()
                .group(1);
        all.add(
            Named.of(page.getFileName() + ": " + type, new Snippet(type, source, block.group(2))));
      }
    }
    return all;
  }

  @ParameterizedTest
  @MethodSource("snippets")
  void compilesAndPrintsWhatThePageSays(Snippet snippet) throws IOException {
    Path source = Files.writeString(directory.resolve(snippet.type() + ".java"), snippet.source());
    ByteArrayOutputStream errors = new ByteArrayOutputStream();

    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(
                null,
                null,
                errors,
                "-proc:none",
                "-cp",
                System.getProperty("java.class.path"),
                "-d",
                directory.toString(),
                source.toString());

    assertThat(status).as(errors.toString(UTF_8)).isZero();
    if (snippet.output() != null) {
      Result result =
          Jvm.onCurrentJdk()
              .agent("")
              .classPath(directory, Project.CORE)
              .start(snippet.type())
              .finish();
      assertThat(result.quiet().stdout()).isEqualTo(snippet.output().strip());
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void linksLeadSomewhere(Path page) throws IOException {
    assertThat(
            LINK.matcher(Files.readString(page))
                .results()
                .map(link -> page.resolveSibling(link.group(1))))
        .allMatch(Files::exists);
  }

  @Test
  void theSampleConfigFileIsAccepted() throws IOException {
    String sample =
        Files.readString(Project.ROOT.resolve("docs/options.md")).split("```(ini)?\n", -1)[2];
    Files.writeString(directory.resolve("sample.conf"), sample);

    Result result =
        Jvm.onCurrentJdk()
            .in(directory)
            .agent("config=sample.conf,trace=off")
            .start("--version")
            .finish();

    assertThat(sample).contains("defer");
    assertThat(result.succeeded().errors("ignored")).isEmpty();
  }
}
