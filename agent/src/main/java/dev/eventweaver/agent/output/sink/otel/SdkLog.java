package dev.eventweaver.agent.output.sink.otel;

import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.Level;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for {@code java.util.logging.Logger} inside the SDK, with each of its methods that the
 * SDK calls. It passes on a few warnings, each once, and nothing else.
 */
public final class SdkLog {
  private static final int MAX_MESSAGES = 20;
  private static final int MAX_LENGTH = 400;
  private static final AtomicInteger SAID = new AtomicInteger();

  /** These only follow a message that has the cause. */
  private static final List<String> ECHOES = List.of("Too many log messages", "Exporter failed");

  private final String name;

  private SdkLog(String name) {
    this.name = name;
  }

  public static SdkLog getLogger(String name) {
    return new SdkLog(name);
  }

  public boolean isLoggable(Level level) {
    return level.intValue() >= Level.WARNING.intValue() && SAID.get() < MAX_MESSAGES;
  }

  public void fine(String message) {}

  public void info(String message) {}

  public void warning(String message) {
    log(Level.WARNING, message);
  }

  public void log(Level level, String message) {
    log(level, message, (Throwable) null);
  }

  public void log(Level level, String message, @Nullable Object parameter) {
    log(level, message.replace("{0}", String.valueOf(parameter)));
  }

  public void log(Level level, String message, Object[] parameters) {
    String filled = message;
    for (int i = 0; i < parameters.length; i++) {
      filled = filled.replace("{" + i + "}", String.valueOf(parameters[i]));
    }
    log(level, filled);
  }

  public void log(Level level, @Nullable String message, @Nullable Throwable thrown) {
    if (message == null || !isLoggable(level) || ECHOES.stream().anyMatch(message::startsWith)) {
      return;
    }
    if (Log.first("otel " + message.replaceAll("\\d{4,}|\\d+ (span|metric)", ""))) {
      SAID.incrementAndGet();
      Log.warn(
          "OpenTelemetry says, once for all repeats: "
              + Text.clip(message, MAX_LENGTH)
              + (thrown == null ? "" : " (" + Text.describe(thrown) + ")")
              + (name.contains(".exporter.")
                  ? " Check the receiver, OTEL_EXPORTER_OTLP_ENDPOINT and OTEL_EXPORTER_OTLP_PROTOCOL."
                  : ""));
    }
  }
}
