package dev.eventweaver.tests.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.eventweaver.testing.Jvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import library.Library;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.openqa.selenium.Rectangle;

/** The page, as a reader uses it. */
class PageIT {
  static final String ROWS = "#table-body .name";
  private static final String GRAPH_LISTENERS = "#graph .listener .title";

  @TempDir static Path folder;
  static Browser browser;
  static Path sample;
  private static Path later;

  /** Nested, because a class of its own would start a browser of its own. */
  @Nested
  class Accuracy extends PageAccuracy {}

  @BeforeAll
  static void start() throws IOException {
    browser = new Browser();
    sample = pageOf(Traces.sampleWith(Traces.VERDICTS, folder.resolve("sample.jsonl")));
    later = pageOf(Traces.sampleWith(Traces.LATER, folder.resolve("later.jsonl")));
  }

  @AfterAll
  static void stop() {
    if (browser != null) {
      browser.close();
    }
  }

  @AfterEach
  void nothingWasLoggedOrRequested() {
    assertThat(browser.console()).isEmpty();
    assertThat(browser.evaluate("performance.getEntriesByType('resource').length")).isEqualTo(0L);
  }

  static Path pageOf(Path trace) {
    Path page = folder.resolve(trace.getFileName() + ".html");
    Jvm.onCurrentJdk().cli("report", trace.toString(), "-o", page.toString()).succeeded();
    return page;
  }

  @Test
  void showsFindingsGraphAndGaps() {
    browser.open(sample);

    assertThat(browser.texts("#findings article")).hasSize(9);
    assertThat(browser.texts(".waits code")).containsExactly("defer=shop.Mailer#onOrder");
    assertThat(browser.texts("#table-body .verdict")).containsExactly("safe", "unsafe");
    assertThat(browser.find(".verdicts").getText())
        .contains("shop.Tenant#get:9", "Pass the Tenant");
    assertThat(browser.find(".strip .gap").getDomAttribute("title")).contains("7 records dropped");
    assertThat(browser.find(".cycles").getText())
        .contains(
            "OfferChanged → Offers#onOffer → PriceChanged → Prices#onPrice → OfferChanged",
            "64 publications deep");
    assertThat(browser.texts("#graph .site")).contains("Checkout#place:42");
    assertThat(browser.texts("#graph li.async > .edge")).containsExactly("2 async", "1 queued");
    assertThat(browser.texts("#graph li.transactional .title")).containsExactly("Ledger#book");
    assertThat(browser.texts("#graph .failed .title"))
        .containsExactly("Search#index", "Fraud#check");
    assertThat(browser.texts("#graph .branches .branches .event"))
        .contains("StockLownobody heard", "PriceChanged↺ cycle");
  }

  @Test
  void faultsComeFirstAndEachOpensTheWaterfallThatShowsIt() throws IOException {
    browser.open(pageOf(Traces.sampleWith(Traces.FAULTS, folder.resolve("faults.jsonl"))));

    assertThat(browser.find("#findings article").getText())
        .startsWith("Faults")
        .contains(
            "Began before the commit in 37 of 40 deliveries. It may not find what its publisher wrote.",
            "shop.Checkout#ship:58",
            "shop.Courier#notify:17",
            "Use @TransactionalEventListener.",
            "No publication that shows it is in the trace.");
    assertThat(browser.texts("#findings h3"))
        .element(1)
        .isEqualTo("Endpoints that listeners slow most");
    assertThat(browser.texts(".faults code"))
        .containsExactly(
            "defer=shop.Courier#notify", "carry=shop.Tenant#NOW,defer=shop.Points#revoke");
    assertThat(browser.texts(".verdicts code"))
        .containsExactly("defer=shop.Mailer#onOrder", "outbox=shop.Mailer#onOrder");

    browser.click("#tabs button", "Failed");
    browser.click(".faults .link", "Show its waterfall");

    assertThat(browser.texts("#chart .label"))
        .containsExactly("Shipped", "Courier#notify", "commit");
    assertThat(browser.find("#chart .faulty").getText())
        .contains("began 12.0 ms before the commit");
    Rectangle run = browser.find("#chart .faulty .bar").getRect();
    assertThat(browser.find("#chart .faulty .ending-line").getRect().getX())
        .as("12 ms into its 30")
        .isCloseTo(run.getX() + run.getWidth() * 12 / 30, within(3));
    assertThat(
            browser.evaluate(
                "document.querySelector('#chart .ending').getBoundingClientRect().bottom < innerHeight"))
        .isEqualTo(true);

    browser.press(Keys.ARROW_DOWN);

    assertThat(browser.find("#chart .faulty").getText())
        .contains("Points#revoke", "began 5.0 ms after the rollback");
  }

  @Test
  void showsWhatIsRunningWhatADeliveryWaitedForAndWhatIsAnEstimate() {
    browser.open(later);

    assertThat(browser.find(".running").getText())
        .contains("Poller#poll", "Still running when the trace ended, after at least 80.0 ms");
    assertThat(browser.texts("#graph .caution")).contains("1 not ended");
    assertThat(browser.texts(".warning"))
        .anyMatch(warning -> warning.contains("kept only one publication in 8"));
    assertThat(browser.texts(".running pre")).singleElement().asString().endsWith("poll:31");
    assertThat(browser.texts(".totals strong")).containsExactly("≈16", "≈23", "12", "≈2");
    assertThat(browser.texts("#graph li.async > .edge")).contains("≈8 defer", "1 queued");
    browser.click("#examples .title", "(an unknown event)");

    assertThat(browser.find("#chart").getText())
        .contains("80.0 ms so far", "≥80.0 ms", "not ended, at shop.Poller#poll:31");

    browser.click("#examples .title", "Paid");
    assertThat(browser.find("#chart").getText())
        .contains("7.0 ms for the commit", "3.0 ms for a worker", "4.0 ms in org.AuditListener");
    assertThat(browser.texts("th")).endsWith("For commit", "For worker");
    browser.click(ROWS, "Receipts#send");
    assertThat(browser.texts("dialog dd")).contains("≈8 defer", "≈7.0 ms, up to ≈7.0 ms");
    assertThat(browser.find("main").getText()).doesNotContain("NaN", "undefined");
  }

  @Test
  void opensWithTheEndpointsThatListenersSlowMost() {
    browser.open(later);

    assertThat(browser.texts("#findings h3")).startsWith("Endpoints that listeners slow most");
    assertThat(browser.texts(".endpoint"))
        .containsExactly(
            "Checkout#place:42", "Importer#load:77", "POST /payments/{id}", "Admin#reprice:9");
    assertThat(browser.texts(".endpoints .amount"))
        .containsExactly("145.0 ms", "73.0 ms", "≈8.0 ms", "4.0 ms");
    assertThat(browser.texts(".shares > div"))
        .startsWith(
            "80.0 msMailer#onOrder",
            "40.0 msFraud#check",
            "20.0 msLedger#book",
            "5.0 msStock#reserve");

    browser.press("/", "/pay");

    assertThat(browser.texts("#matches")).containsExactly("1 match");
    assertThat(browser.find("#chart .facts").getText()).startsWith("POST /payments/{id}");

    browser.click(".shares .name", "Receipts#send");

    assertThat(browser.texts("dialog h2")).containsExactly("Receipts#send");
  }

  @Test
  void theWaterfallFollowsAPublicationAcrossThreads() {
    browser.open(sample);

    assertThat(browser.texts("#chart .thread")).contains("http-1", "task-1", "eventweaver-1");
    assertThat(browser.find("#chart .async .bar").getRect().getX())
        .isGreaterThan(browser.find("#chart .sync .bar").getRect().getX());
    browser.click("#tabs button", "Failed");
    assertThat(browser.find("#chart").getText()).contains("card declined");
    browser.press(Keys.TAB, Keys.ARROW_DOWN);
    assertThat(browser.find("#chart").getText()).contains("Connection refused");
  }

  @Test
  void sortsByAnyColumnInBothDirections() {
    browser.open(sample);

    assertThat(browser.texts(ROWS)).startsWith("Mailer#onOrder", "Fraud#check");
    browser.click("th button", "Total");
    assertThat(browser.texts(ROWS)).startsWith("Mailer#onOrder", "Search#index");
    browser.click("th button", "Listener");
    assertThat(browser.texts(ROWS)).hasSize(10).isSorted();
    browser.press(Keys.ENTER);
    assertThat(browser.texts(ROWS)).startsWith("Stock#reserve");
    assertThat(browser.texts("th[aria-sort=descending]")).containsExactly("Listener");
  }

  @Test
  void searchNarrowsEveryView() {
    browser.open(sample);

    browser.press("/", "STOCK#");
    assertThat(browser.texts(ROWS)).containsExactly("Stock#reserve");
    assertThat(browser.texts("#findings article:not(.endpoints) .name"))
        .containsExactly("Stock#reserve", "Stock#reserve");
    assertThat(browser.texts(".endpoint")).containsExactly("Importer#load:77");
    assertThat(browser.texts("#graph .title"))
        .containsExactly(
            "Checkout#place:42", "Importer#load:77", "OrderPlaced", "Stock#reserve", "StockLow");
    assertThat(browser.texts("#examples button")).hasSize(2);
    browser.press("t1");
    assertThat(browser.texts(".empty")).hasSize(4);
    browser.press(Keys.ESCAPE);
    assertThat(browser.texts(ROWS)).hasSize(10);
  }

  @Test
  void worksFromTheKeyboardAlone() {
    browser.open(sample);

    // The endpoints name nine listeners, and the longest wait one.
    browser.press("1", Keys.TAB.toString().repeat(11));
    assertThat(browser.focused().getText()).isEqualTo("Copy");
    browser.press(
        "2",
        Keys.TAB,
        Keys.ARROW_RIGHT,
        Keys.ARROW_RIGHT,
        Keys.ARROW_RIGHT,
        Keys.ARROW_DOWN,
        Keys.ENTER);
    assertThat(browser.find("dialog").getText())
        .contains("shop.Fraud#check", "card declined", "must stay");
    browser.press(Keys.ESCAPE);
    assertThat(browser.find("dialog").isDisplayed()).isFalse();
    assertThat(browser.focused().getText()).startsWith("Fraud#check");
    browser.press(Keys.ENTER, Keys.TAB, Keys.ENTER);
    assertThat(browser.texts(GRAPH_LISTENERS)).containsExactly("Fraud#check");
  }

  @Test
  void followsTheSystemsThemeUntilTheReaderSwitchesAndThenKeepsThat() {
    browser.open(sample);
    String light = background();
    browser.press("t");
    String dark = background();
    browser.reload();

    assertThat(background()).isEqualTo(dark).isNotEqualTo(light);

    browser.find("#theme").click();

    assertThat(background()).isEqualTo(light);

    browser.prefer("dark");
    browser.reload();

    assertThat(background()).isEqualTo(dark);
  }

  private static String background() {
    return browser.find("body").getCssValue("background-color");
  }

  @Test
  void fiveHundredListenersAreFoldedUncutAndFoundInANarrowWindowToo() throws IOException {
    browser.open(pageOf(Traces.fiveHundredListeners(folder)));

    assertThat(browser.texts(ROWS)).hasSize(300).startsWith("Projection499#onTransferApproved");
    assertThat(browser.texts(GRAPH_LISTENERS)).hasSize(6 * 7);

    browser.click("#tabs button", "Failed");
    browser.click("#table-body .more", "200 more");
    browser.click("#graph .more", "3 more");
    browser.click("#graph .more", "44 more");

    assertThat(browser.texts("#extent")).containsExactly("20 of 50 failures");
    assertThat(browser.texts(ROWS)).hasSize(500);
    assertThat(browser.texts(GRAPH_LISTENERS)).hasSize(50 * 7 + 3);
    assertThat(
            browser.evaluate(
                "[...document.querySelectorAll('#graph .title')].some(name => name.scrollWidth > name.clientWidth)"))
        .isEqualTo(false);

    browser.press("/", "n0#");
    browser.resize(380);

    assertThat(browser.texts(GRAPH_LISTENERS)).containsExactly("Projection0#onTransferApproved");

    browser.press(Keys.ESCAPE);

    assertThat(browser.evaluate("document.documentElement.scrollWidth <= innerWidth"))
        .isEqualTo(true);
  }

  @Test
  void hostileNamesStayTextAndThePolicyBlocksRequests() throws IOException {
    browser.open(pageOf(Traces.hostile(folder)));
    browser.click(".waits .name", browser.texts(".waits .name").get(0));

    for (String view :
        List.of(
            "h1",
            ".faults",
            ".endpoints",
            "#findings",
            "#graph",
            "#listeners",
            "#chart",
            "dialog")) {
      assertThat(browser.texts(view).get(0))
          .as(view)
          .contains("</script><img src=x", "{data}$1\\u001b[2J\\n\\u202e");
    }
    assertThat(browser.texts("img")).isEmpty();
    assertThat(browser.evaluate("window.hacked")).isNull();
    assertThat(browser.evaluate("fetch('data:,allowed').then(() => 'allowed', () => 'blocked')"))
        .isEqualTo("blocked");
    assertThat(browser.console()).anyMatch(line -> line.contains("Content Security Policy"));
  }

  @Test
  void drawsTracesWithoutTimesOrWithoutRecords() throws IOException {
    browser.open(
        pageOf(
            Files.writeString(
                folder.resolve("bare.jsonl"),
                """
        {"type":"delivery","id":2,"parent":1,"event":"a.Asked","listener":"a.Bad#on","thread":"main","outcome":"failed"}
        {"type":"publish","id":1,"event":"a.Asked","thread":"main"}
        """)));
    assertThat(browser.texts("#chart .label")).containsExactly("Asked", "Bad#on");
    assertThat(browser.find("main").getText()).doesNotContain("NaN", "undefined", "Infinity");

    browser.open(pageOf(Files.writeString(folder.resolve("empty.jsonl"), Traces.header(1, 1))));
    assertThat(browser.texts(".empty")).hasSize(4);
    assertThat(browser.find(".warning").getText()).contains("no end record");
  }

  @Test
  void theAgentWritesThePageAtExitWithoutTheCommandLine() throws IOException {
    Jvm.onCurrentJdk()
        .in(folder)
        .flags("-Xlog:class+load:file=classes.log")
        .agent("report=exit.html")
        .run(Library.class)
        .succeeded();
    browser.open(folder.resolve("exit.html"));

    assertThat(browser.texts(ROWS)).hasSize(4).contains("Desk#remind");
    assertThat(browser.texts(".warning")).isEmpty();
    assertThat(Files.readString(folder.resolve("classes.log")))
        .contains("report.Reports")
        .doesNotContain("picocli");
  }
}
