package dev.eventweaver;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** System properties and environment variables: {@code @environment} in a condition. */
public final class Environment {
  Environment() {}

  /** The system property; else the variable of that name, or with {@code a.b} as {@code A_B}. */
  public @Nullable String getProperty(String key) {
    String value = System.getProperty(key, System.getenv(key));
    return value != null
        ? value
        : System.getenv(key.replace('.', '_').replace('-', '_').toUpperCase(Locale.ROOT));
  }

  /** The property, or the default if it is not set. */
  public String getProperty(String key, String defaultValue) {
    String value = getProperty(key);
    return value == null ? defaultValue : value;
  }

  /** Whether the property is set. */
  public boolean containsProperty(String key) {
    return getProperty(key) != null;
  }
}
