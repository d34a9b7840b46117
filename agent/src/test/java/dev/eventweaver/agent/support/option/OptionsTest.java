package dev.eventweaver.agent.support.option;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class OptionsTest {
  private static final String CLEAN =
      "# Règles\nasync=shop.Mailer#onOrder\ntrace=C:\\temp\\new été, v2\\t.jsonl\ndrain=5s\ncontrol=off\n";

  @TempDir Path directory;

  private Options file(byte[] content) throws IOException {
    return Options.read("config=" + Files.write(directory.resolve("agent.conf"), content));
  }

  private static List<String> pairs(Options options) {
    assertThat(options.problems()).isEmpty();
    return options.settings().stream()
        .filter(each -> each.key() != Key.CONFIG)
        .map(each -> each.key() + "=" + each.value())
        .toList();
  }

  static Stream<Object> savedAndTyped() {
    return Stream.of(
        CLEAN.getBytes(UTF_8),
        ("\ufeff" + CLEAN).getBytes(UTF_8),
        CLEAN.getBytes(StandardCharsets.UTF_16),
        ("\ufeff" + CLEAN).getBytes(StandardCharsets.UTF_16LE),
        CLEAN.getBytes(StandardCharsets.UTF_16LE),
        CLEAN.getBytes(StandardCharsets.UTF_16BE),
        CLEAN.replace("\n", "\r\n\r\n").getBytes(UTF_8),
        CLEAN.replace("\n", "\r").getBytes(UTF_8),
        CLEAN.replace("\n", " \u00a0\n\t").replace("=", " = ").getBytes(UTF_8),
        CLEAN.replace("\n", "  # why\n").getBytes(UTF_8),
        CLEAN.replaceAll("=(.*)", "=\"$1\"").getBytes(UTF_8),
        CLEAN.replaceAll("=(.*)", "= '$1' # why").getBytes(UTF_8),
        CLEAN.replaceAll("=(.*)", "=“$1”").getBytes(UTF_8),
        CLEAN
            .replace("async", "Async")
            .replace("5s", "5 S")
            .replace("control=off", "CONTROL=Off")
            .strip()
            .getBytes(UTF_8));
  }

  @ParameterizedTest
  @MethodSource("savedAndTyped")
  void aFileMeansTheSameHoweverItWasSaved(byte[] content) throws IOException {
    assertThat(pairs(file(content)))
        .containsExactly(
            "async=shop.Mailer#onOrder",
            "trace=C:\\temp\\new été, v2\\t.jsonl",
            "drain=5000",
            "control=false");
  }

  @Test
  void aLegacyCodePageIsRefusedOnlyWhereItMatters() throws IOException {
    Options options = file(CLEAN.getBytes(Charset.forName("windows-1252")));

    assertThat(options.problems())
        .singleElement()
        .asString()
        .contains("agent.conf, line 3", "not UTF-8");
    assertThat(options.all(Key.ASYNC)).containsExactly("shop.Mailer#onOrder");
  }

  @Test
  void aLineMayListNamesAndAPathMayStartAtHome() throws IOException {
    assertThat(pairs(file("sync = a.Veto, 'b,c'\nscan=a,b\nreport=~/r.html".getBytes(UTF_8))))
        .containsExactly(
            "sync=a.Veto",
            "sync=b,c",
            "scan=a",
            "scan=b",
            "report=" + System.getProperty("user.home") + "/r.html");
  }

  @Test
  void commasAndQuotesInAnArgument() {
    assertThat(
            pairs(
                Options.read(
                    " trace=a,b/c, d.jsonl , Trace=LOG,report='x,y=z.html',listeners=/o'neil/l.jar,,async=it's")))
        .containsExactly(
            "trace=a,b/c, d.jsonl",
            "trace=log",
            "report=x,y=z.html",
            "listeners=/o'neil/l.jar",
            "async=it's");
    assertThat(pairs(Options.read("\"async=a,sync=b\""))).containsExactly("async=a", "sync=b");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "tarce=log | Did you mean trace?",
        "async=a,b | repeat a key",
        "async=a;sync=b | Separate options with commas",
        "async=a trace=log | Separate options with commas",
        "async: a | nearest key is async",
        "async= | a pattern",
        "async=\"a | unmatched quote",
        "trace=out.json | ends in .jsonl",
        "drain=30 | with its unit",
        "threads=0 | from 1",
        "sample=1.5 | from 0 to 1",
        "adopt=com/acme | package or class name",
        "config=absent.conf | it does not exist"
      })
  void aMistakeGetsOneMessageWithItsRemedy(String argument, String remedy) {
    Options options = Options.read(argument + ",queue=7");

    assertThat(options.problems()).singleElement().asString().contains(remedy);
    assertThat(options.count(Key.QUEUE)).isEqualTo(7);
  }

  @Test
  void theArgumentWinsThenThePropertyTheVariableAndTheFile() throws IOException {
    Path file =
        Files.writeString(
            directory.resolve("f"),
            "queue=1\nthreads=1\ntrace-files=1\ndrain=1s\ntrace=jfr\nasync=file");
    Properties properties = new Properties();
    properties.putAll(
        Map.of(
            "eventweaver.queue", "3", "eventweaver.threads", "3", "eventweaver.sync", "property"));
    Map<String, String> variables =
        Map.of(
            "EVENTWEAVER_CONFIG",
            file.toString(),
            "EVENTWEAVER_THREADS",
            "2",
            "EVENTWEAVER_TRACE_FILES",
            "2",
            "EVENTWEAVER_TRACE",
            "log,t.jsonl",
            "EVENTWEAVER_ASYNC",
            "variable");

    assertThat(pairs(Options.read("queue=4,async=argument", properties, variables)))
        .containsExactly(
            "drain=1000",
            "async=file",
            "async=variable",
            "trace=log",
            "trace=t.jsonl",
            "trace-files=2",
            "sync=property",
            "threads=3",
            "queue=4",
            "async=argument");
  }

  @Test
  void variablesGiveTheirRulesWithSyncLastHoweverTheyAreSpelled() {
    Map<String, String> variables =
        Map.of(
            "EVENTWEAVER_SYNC", "s",
            "EVENTWEAVER_Durable", "u",
            "EVENTWEAVER_defer", "d",
            "EVENTWEAVER_async", "a",
            "EVENTWEAVER_CARRY", "a.T#ONE, a.T#TWO",
            "EVENTWEAVER_KEY", "'id, a.Paid#order'");

    assertThat(pairs(Options.read("", new Properties(), variables)))
        .containsExactly(
            "async=a",
            "defer=d",
            "durable=u",
            "sync=s",
            "carry=a.T#ONE",
            "carry=a.T#TWO",
            "key=id",
            "key=a.Paid#order");
  }

  @Test
  void refusesWhatIsFarBeyondRealUse() throws IOException {
    assertThat(file(new byte[ConfigFile.MAX_BYTES + 1]).problems())
        .singleElement()
        .asString()
        .contains("over 1 MB");
    assertThat(file(("async=" + "a".repeat(OptionReader.MAX_LINE)).getBytes(UTF_8)).problems())
        .singleElement()
        .asString()
        .contains("line 1", "over 8192");
    Options many = file("async=a\n".repeat(Options.MAX_SETTINGS + 1).getBytes(UTF_8));
    assertThat(many.problems()).singleElement().asString().contains("over 10000");
    assertThat(many.settings()).isEmpty();
  }

  private static String soup(Random random, String... pieces) {
    return random
        .ints(random.nextInt(12), 0, pieces.length)
        .mapToObj(i -> pieces[i])
        .collect(Collectors.joining());
  }

  @Test
  void anyQuotedValueComesBackAsItWasTyped() throws IOException {
    Random random = new Random(2);
    for (int i = 0; i < 500; i++) {
      String value =
          "x" + soup(random, "a", ",", "=", " ", "#", " #", "\\", "é", "'", "*", "sync=");

      assertThat(pairs(Options.read("async=\"" + value + "\",queue=1")))
          .containsExactly("async=" + value, "queue=1");
      assertThat(pairs(file(("async=\"" + value + "\"").getBytes(UTF_8))))
          .containsExactly("async=" + value);
    }
  }

  @Test
  void noInputThrowsOrVanishesUnremarked() throws IOException {
    Random random = new Random(3);
    for (int i = 0; i < 2_000; i++) {
      String text =
          "async"
              + soup(
                  random, "trace", "queue", "sample", "drain", "=", "=", ",", "\"", "'", " ", "\n",
                  "\0", "1", "e", "%", "/", ".jsonl", "\ud800", "#");

      for (Options options : List.of(Options.read(text), file(text.getBytes(UTF_8)))) {
        assertThat(
                options.problems().size()
                    + options.settings().stream().filter(each -> each.key() != Key.CONFIG).count())
            .as(text)
            .isPositive();
        assertThat(options.count(Key.QUEUE)).isPositive();
        assertThat(options.fraction(Key.SAMPLE)).isBetween(0.0, 1.0);
      }
    }
  }
}
