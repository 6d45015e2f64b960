package dev.errand.dashboard;

import static dev.errand.dashboard.Fixture.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** Headless Chromium. With the driver and the browser named, Selenium's manager never runs. */
final class Browser implements AutoCloseable {
  final ChromeDriver driver;

  Browser() {
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(Programs.find("chromium"))
            .addArguments(
                "--headless",
                "--window-size=1280,900",
                "--disable-gpu",
                "--disable-quic",
                "--disable-dev-shm-usage",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability("goog:loggingPrefs", Map.of("browser", "SEVERE"));
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(Programs.find("chromedriver"))
                .build(),
            options);
  }

  void open(Http http, String page) {
    driver.get(http.uri("/#/" + page).toString());
  }

  WebElement find(String css) {
    eventually(() -> driver.findElement(By.cssSelector(css)));
    return driver.findElement(By.cssSelector(css));
  }

  List<WebElement> all(String css) {
    return driver.findElements(By.cssSelector(css));
  }

  void sees(String css, String... texts) {
    eventually(() -> assertThat(driver.findElement(By.cssSelector(css)).getText()).contains(texts));
  }

  /** Clicks the first enabled link or button with this text, inside what the selector finds. */
  void click(String css, String text) {
    By control = By.xpath(".//*[self::a or self::button[not(@disabled)]][.='" + text + "']");
    eventually(() -> driver.findElement(By.cssSelector(css)).findElement(control).click());
  }

  void type(String css, String name, String text) {
    WebElement field = find(css + " [name=" + name + "]");
    field.clear();
    field.sendKeys(text);
  }

  Object evaluate(String expression) {
    return driver.executeScript("return " + expression);
  }

  /** What scripts threw and the content policy refused, since the last call. */
  List<String> takeErrors() {
    return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
        .map(LogEntry::getMessage)
        .filter(message -> !message.contains("Failed to load resource"))
        .toList();
  }

  @Override
  public void close() {
    driver.quit();
  }
}
