package dev.eventweaver.tests.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** The headless Chromium on the PATH. Without one, tests are skipped, or fail if CI is true. */
final class Browser implements AutoCloseable {
  private final ChromeDriver driver;

  Browser() {
    File chromium = onPath("chromium", "chromium-browser", "google-chrome");
    File chromedriver = onPath("chromedriver");
    boolean installed = chromium != null && chromedriver != null;
    String need = "chromium and chromedriver on the PATH";
    assumeTrue(installed || "true".equals(System.getenv("CI")), need);
    assertThat(installed).as(need).isTrue();

    ChromeOptions options = new ChromeOptions().setBinary(chromium);
    options.addArguments(
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-dev-shm-usage",
        "--host-resolver-rules=MAP * ~NOTFOUND");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL"));
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder().usingDriverExecutable(chromedriver).build(), options);
  }

  private static File onPath(String... names) {
    return Stream.of(names)
        .flatMap(
            name ->
                Stream.of(System.getenv("PATH").split(File.pathSeparator))
                    .map(folder -> Path.of(folder, name)))
        .filter(Files::isExecutable)
        .map(Path::toFile)
        .findFirst()
        .orElse(null);
  }

  void open(Path page) {
    resize(1400);
    prefer("light");
    driver.get(page.toUri().toString());
  }

  void resize(int width) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", 900, "deviceScaleFactor", 1, "mobile", false));
  }

  /** Sets the system's colour scheme. */
  void prefer(String scheme) {
    driver.executeCdpCommand(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
  }

  /** How far from the window's top or left edge an element is: {@code side} is top or left. */
  long offset(String selector, String side) {
    return (Long)
        driver.executeScript(
            "return Math.round(document.querySelector(arguments[0]).getBoundingClientRect()[arguments[1]])",
            selector,
            side);
  }

  void reload() {
    driver.navigate().refresh();
  }

  WebElement find(String selector) {
    return driver.findElement(By.cssSelector(selector));
  }

  /** The text of each element that a selector finds. */
  List<String> texts(String selector) {
    Object texts =
        driver.executeScript(
            "return [...document.querySelectorAll(arguments[0])].map(found => found.textContent)",
            selector);
    return ((List<?>) texts).stream().map(Object::toString).toList();
  }

  /** Clicks the first element that a selector finds with this text. */
  void click(String selector, String text) {
    String script =
        """
    const found = [...document.querySelectorAll(arguments[0])].find(any => any.textContent === arguments[1]);
    found.scrollIntoView({block: 'center'});
    return found""";
    ((WebElement) driver.executeScript(script, selector, text)).click();
  }

  void press(CharSequence... keys) {
    new Actions(driver).sendKeys(keys).perform();
  }

  WebElement focused() {
    return driver.switchTo().activeElement();
  }

  Object evaluate(String expression) {
    return driver.executeScript("return " + expression);
  }

  /** What the console has shown since the last call. */
  List<String> console() {
    return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
        .map(LogEntry::getMessage)
        .toList();
  }

  @Override
  public void close() {
    driver.quit();
  }
}
