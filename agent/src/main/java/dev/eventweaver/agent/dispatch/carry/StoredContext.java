package dev.eventweaver.agent.dispatch.carry;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a row of the outbox keeps of its publisher's context. */
public final class StoredContext {
  static final String CARRY = "carry.";

  /** Anything shorter is too easily some other text. */
  private static final int MIN_SECRET = 8;

  private final Map<String, @Nullable Object> values;
  private final Set<String> secrets = new HashSet<>();
  private final Set<String> taken = new HashSet<>();

  /** The authentication that stands for the stored user. */
  @Nullable Object user;

  StoredContext(Map<String, @Nullable Object> values) {
    this.values = values;
  }

  /** Texts, apart from those of {@code carry=}. */
  public Map<String, @Nullable Object> values() {
    return values;
  }

  /** The user's password, its hash and any token, none of which may be stored. */
  public Set<String> secrets() {
    return secrets;
  }

  void put(String name, @Nullable Object value) {
    values.put(name, value);
  }

  void putAll(String prefix, Map<?, ?> entries) {
    entries.forEach(
        (name, value) -> values.put(prefix + name, value == null ? null : value.toString()));
  }

  void addSecret(@Nullable Object secret) {
    if (secret instanceof CharSequence text && text.length() >= MIN_SECRET) {
      secrets.add(text.toString());
    }
  }

  /**
   * A log's context may quote a header. That entry is left out, whereas a value of {@code carry=}
   * is refused.
   */
  void dropSecrets() {
    values
        .entrySet()
        .removeIf(
            each ->
                !each.getKey().startsWith(CARRY)
                    && !each.getKey().startsWith(StoredUser.PREFIX)
                    && each.getValue() instanceof String text
                    && secrets.stream().anyMatch(text::contains));
  }

  boolean has(String name) {
    return values.containsKey(name);
  }

  boolean hasAny(String prefix) {
    return values.keySet().stream().anyMatch(name -> name.startsWith(prefix));
  }

  @Nullable Object take(String name) {
    taken.add(name);
    return values.get(name);
  }

  @Nullable String text(String name) {
    return values.get(name) instanceof String text ? text : null;
  }

  /** By the rest of their names. */
  Map<String, @Nullable String> all(String prefix) {
    Map<String, @Nullable String> found = new LinkedHashMap<>();
    values.keySet().stream()
        .filter(name -> name.startsWith(prefix))
        .forEach(name -> found.put(name.substring(prefix.length()), text(name)));
    return found;
  }

  /** The name of a value of {@code carry=} that has found no thread local, if there is one. */
  @Nullable String unclaimed() {
    return values.keySet().stream()
        .filter(name -> name.startsWith(CARRY) && !taken.contains(name))
        .map(name -> name.substring(CARRY.length()).replaceFirst("@.*", ""))
        .findFirst()
        .orElse(null);
  }
}
