package dev.eventweaver.tests.report;

import static dev.eventweaver.tests.report.PageIT.ROWS;
import static dev.eventweaver.tests.report.PageIT.browser;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.openqa.selenium.Rectangle;

/** Where the page could mislead its reader, or lose their place. {@link PageIT} runs these. */
abstract class PageAccuracy {
  private static Path page;

  @BeforeAll
  static void writePage() throws IOException {
    page =
        PageIT.pageOf(
            Traces.sampleWith(
                Traces.MOVED + Traces.failures(8), PageIT.folder.resolve("moved.jsonl")));
  }

  @BeforeEach
  void open() {
    browser.open(page);
  }

  @Test
  void aDeliveryThatARollbackDroppedWasHeldAndNeverWaitedForAWorker() {
    browser.click("#examples .title", "Refunded");

    assertThat(browser.texts("#chart .remark"))
        .containsExactly("defer · held for 301.0 ms, then dropped · the transaction rolled back");
    assertThat(browser.texts("#chart .time")).endsWith("dropped");
    Rectangle track = browser.find("#chart .never .track").getRect();
    assertThat(browser.find("#chart .hold").getRect().getWidth())
        .as("301 of 302 ms")
        .isCloseTo(track.getWidth(), within(4));
  }

  @Test
  void theSlowestAreListedLongestFirstWithTheTimesOfTheirCharts() {
    List<String> times = browser.texts("#examples .time");

    assertThat(times).startsWith("791.0 ms", "301.9 ms", "152.0 ms", "87.0 ms", "30.0 ms");
    for (String time : times.subList(0, 5)) {
      browser.click("#examples .time", time);
      assertThat(browser.find("#chart .facts").getText()).contains(time + " from start to finish");
    }
  }

  @Test
  void aTransactionalListenerIsNotCalledPinnedAndNamesTheRuleThatMovedIt() {
    browser.click(ROWS, "Tax#file");

    assertThat(browser.texts("dialog dt, dialog dd"))
        .containsSequence("Moved by", "defer=")
        .doesNotContain("Pinned because");
  }

  @Test
  void typingASearchLeavesTheTableWhereItIs() {
    browser.press("3");
    long top = browser.offset("#listeners", "top");

    for (CharSequence key : List.<CharSequence>of("/", "t", "a", "x", "!", Keys.ESCAPE)) {
      browser.press(key);
      assertThat(browser.offset("#listeners", "top"))
          .as("after %s", key)
          .isCloseTo(top, within(1L));
    }
  }

  @Test
  void failedListsAllOfTwelveFailures() {
    browser.click("#tabs button", "Failed");

    assertThat(browser.texts("#extent")).containsExactly("12 of 12 failures");
    assertThat(browser.texts("#examples .title")).filteredOn("Polled"::equals).hasSize(8);
  }

  @Test
  void aListenerThatNeedsOnlyCarryIsMovableAndHasItsRule() {
    assertThat(browser.texts(".verdicts .verdict"))
        .containsExactly("unsafe", "unsafe", "movable with carry=");
    assertThat(browser.find(".verdicts li:has(.movable)").getText())
        .contains("Movable with carry=", "carry=shop.Tenant#NOW,defer=shop.Mailer#onOrder", "Copy")
        .doesNotContainIgnoringCase("unsafe");
  }

  @Test
  void theCountOfMatchesAgreesWithWhatIsShown() {
    browser.press("/", "unsafe");

    assertThat(browser.texts("#matches")).containsExactly("2 matches");
    assertThat(browser.texts("#findings .name")).containsExactly("Fraud#check", "Stock#reserve");
    assertThat(browser.texts(ROWS)).containsExactly("Fraud#check", "Stock#reserve");

    browser.press(Keys.ESCAPE, "/", "route");

    assertThat(browser.texts("#matches")).containsExactly("1 match");
    assertThat(browser.texts("#findings .name")).containsExactly("Post#send");
  }

  @Test
  void namesStayWhenTheTableIsScrolledInANarrowWindow() {
    browser.resize(420);
    long name = browser.offset(ROWS, "left");
    long figure = browser.offset("#table-body td:last-child", "left");

    browser.evaluate("document.querySelector('#table-view').scrollBy(500, 0)");

    assertThat(browser.offset("#table-body td:last-child", "left")).isEqualTo(figure - 500);
    assertThat(browser.offset(ROWS, "left")).isEqualTo(name);
    browser.click(ROWS, "Tax#file");
    assertThat(browser.texts("dialog h2")).as("nothing lies over it").containsExactly("Tax#file");
  }

  @Test
  void aNameInTheWaterfallOpensItsDetails() {
    browser.click("#chart .label", "Invoiced");
    assertThat(browser.texts("dialog h2")).containsExactly("Invoiced");

    browser.press(Keys.ESCAPE, Keys.ARROW_DOWN, Keys.ENTER);

    assertThat(browser.texts("dialog h2")).containsExactly("Tax#file");
  }

  @Test
  void storedDeliveriesShowTheirAttemptsAndDeadLetters() {
    assertThat(browser.texts("#chart .remark"))
        .anyMatch(remark -> remark.startsWith("outbox · attempt 2"));
    assertThat(browser.texts("#graph li.async > .edge")).contains("2 outbox", "1 stored");
    assertThat(browser.find(".moved").getText())
        .contains("Tried again once", "1 delivery became a dead letter");

    browser.click(ROWS, "Archive#keep");

    assertThat(browser.texts("dialog dt, dialog dd"))
        .containsSequence("Moved by", "durable=", "Stored in the outbox", "1");
  }
}
